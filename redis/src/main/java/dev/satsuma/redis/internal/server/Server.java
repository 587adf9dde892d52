package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.DEBUG;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A Redis deployment of any topology: its masters, and the threads that keep them connected. A
 * {@link Router} sends requests to it.
 */
public final class Server {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");
  private static final long MAX_HEARTBEAT_PERIOD = MILLISECONDS.toNanos(1000);

  /** The least that {@link #connectIfPossible} waits, since Netty's classes take time to load. */
  private static final long MIN_START_WAIT = SECONDS.toNanos(5);

  private final Endpoint endpoint;
  private final Connector connector;
  private final PushDispatcher dispatcher = new PushDispatcher();
  private final Map<Address, Master> masters = new ConcurrentHashMap<>();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(
          1, Connector.threads("timer"), new ThreadPoolExecutor.DiscardPolicy());

  /** Runs {@link SerialTask}s, of which each master and each cache has a few. */
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          10_000,
          MILLISECONDS,
          new SynchronousQueue<>(),
          Connector.threads("worker"),
          new ThreadPoolExecutor.DiscardPolicy());

  private final SerialTask refresh = new SerialTask(workers, this::refresh);
  private final ReentrantLock starting = new ReentrantLock();
  private final CompletableFuture<?> firstAttempt = new CompletableFuture<>();
  private final long startDeadline;

  private volatile Topology topology = Topology.UNKNOWN;

  /** Why no master has been reached yet, or null once one has. */
  private volatile @Nullable Failure startFailure =
      new Failure(Failure.Kind.SILENT, "no answer in time");

  private volatile boolean closed;

  @SuppressWarnings("FutureReturnValueIgnored") // The heartbeat ends with the timer.
  Server(Endpoint endpoint) {
    this.endpoint = endpoint;
    this.connector = new Connector(endpoint);
    long timeout = endpoint.timeout().toNanos();
    this.startDeadline = System.nanoTime() + Math.max(timeout, MIN_START_WAIT);
    timer.setRemoveOnCancelPolicy(true);
    long period = Math.min(timeout / 4, MAX_HEARTBEAT_PERIOD);
    every(period, () -> heartbeat((int) (timeout / period)));
  }

  /**
   * Reaches a master, unless one has been reached before.
   *
   * @throws ServerException if none can be
   */
  public void connect() {
    Failure failure = start();
    if (failure != null) {
      throw cannotConnect(failure);
    }
  }

  /**
   * Like {@link #connect}, but an outage is left to the background to overcome. Only the first
   * callers wait.
   *
   * @return why the deployment is unavailable, or null if it is not
   * @throws ServerException if the server refuses these settings, as it does a wrong password
   */
  public @Nullable ServerException connectIfPossible() {
    refreshSoon();
    try {
      connector.await(firstAttempt, startDeadline);
    } catch (Failure e) {
      // The attempt goes on, and startFailure says that it has had no answer.
    }
    Failure failure = startFailure;
    if (failure != null && failure.kind() == Failure.Kind.REFUSED) {
      throw cannotConnect(failure);
    }
    return failure == null ? null : cannotConnect(failure);
  }

  private ServerException cannotConnect(Failure failure) {
    return failure.toException("Cannot connect to Redis at " + endpoint.location().seeds());
  }

  @CanIgnoreReturnValue
  private @Nullable Failure start() {
    starting.lock();
    try {
      if (startFailure != null) {
        if (topology.masters().isEmpty()) {
          topology = Topology.discover(connector, endpoint);
        } else {
          topology.refresh();
        }
        connectMasters();
        startFailure = null;
      }
    } catch (Failure e) {
      startFailure = e;
    } finally {
      connector.started();
      starting.unlock();
      firstAttempt.complete(null);
    }
    return startFailure;
  }

  /** Connects to every master that answers. One is enough: a dead one costs only its own keys. */
  private void connectMasters() throws Failure {
    Set<Address> all = topology.masters();
    if (all.size() > 1) {
      connector.started();
    }
    Failure last = new Failure(Failure.Kind.NOT_READY, "the Cluster has no master");
    int connected = 0;
    for (Address address : all) {
      try {
        master(address).connect();
        connected++;
      } catch (Failure e) {
        last = e.at(address);
      }
    }
    if (connected == 0) {
      throw last;
    }
  }

  String startProblem() {
    Failure failure = startFailure;
    return failure == null ? "no master is known" : failure.reason();
  }

  /** Runs a task that does not wait, again and again, until the result is cancelled. */
  public Future<?> every(long periodNanos, Runnable task) {
    return timer.scheduleWithFixedDelay(
        () -> SerialTask.runLogged(task), periodNanos, periodNanos, NANOSECONDS);
  }

  /** Runs a task that does not wait after a delay, unless the server is closed first. */
  @CanIgnoreReturnValue
  public Future<?> after(long delayNanos, Runnable task) {
    return timer.schedule(() -> SerialTask.runLogged(task), delayNanos, NANOSECONDS);
  }

  /** Returns a handle that runs a task on a worker, where it may wait. */
  public SerialTask background(Runnable task) {
    return new SerialTask(workers, task);
  }

  private void heartbeat(int heartbeatsPerTimeout) {
    for (Master master : masters.values()) {
      Session session = master.session();
      if (session != null) {
        session.heartbeat(heartbeatsPerTimeout);
      }
    }
    refreshSoon();
  }

  /** Has a worker look for the deployment's present masters. */
  void refreshSoon() {
    if (startFailure != null || !(topology instanceof Topology.Standalone)) {
      refresh.request();
    }
  }

  private void refresh() {
    if (startFailure != null) {
      start();
      return;
    }
    try {
      boolean changed = topology.refresh();
      Set<Address> current = topology.masters();
      // A call that raced with an earlier change can have brought a former master back.
      masters.forEach(
          (address, master) -> {
            if (!current.contains(address)
                && (changed || master.isDown())
                && masters.remove(address, master)) {
              master.retire();
            }
          });
      if (changed) {
        // A key's new master knows nothing of what the old one tracked.
        dispatcher.trackingLost();
        current.forEach(address -> master(address).session());
      }
    } catch (Failure e) {
      LOG.log(DEBUG, "Cannot refresh the topology: {0}", e.reason());
    }
  }

  Master master(Address address) {
    Master known = masters.get(address);
    return known != null
        ? known
        : masters.computeIfAbsent(
            address, key -> new Master(connector, endpoint, key, dispatcher, workers));
  }

  /** Returns whether every master has a live connection. */
  public boolean isConnected() {
    return startFailure == null && topology.masters().stream().allMatch(this::isConnected);
  }

  /** Returns whether a master has a live connection, and if not, sees that one is being made. */
  public boolean isConnected(Address address) {
    return master(address).session() != null;
  }

  public void add(Subscriber subscriber) {
    dispatcher.add(subscriber);
  }

  public void remove(Subscriber subscriber) {
    dispatcher.remove(subscriber);
  }

  /** Makes the subscriptions agree with who listens now. A later session sees to it itself. */
  public void updateSubscriptions() {
    for (Master master : masters.values()) {
      Session session = master.session();
      if (session != null) {
        session.updateSubscriptions();
      }
    }
  }

  Endpoint endpoint() {
    return endpoint;
  }

  Connector connector() {
    return connector;
  }

  Topology topology() {
    return topology;
  }

  boolean isClosed() {
    return closed;
  }

  void close() {
    closed = true;
    connector.stop();
    timer.shutdownNow();
    workers.shutdown();
    masters.values().forEach(Master::retire);
    connector.close();
    workers.shutdownNow();
  }
}
