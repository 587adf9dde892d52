package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.DEBUG;
import static java.lang.System.Logger.Level.WARNING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.protocol.AsyncCommand;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * A Redis deployment of any topology, as one thing to send requests to. Every call ends within the
 * endpoint's timeout, with its reply or a {@link CacheException}.
 */
public final class Server {
  /** The most requests that travel together, and so share a timeout. */
  public static final int BATCH = 256;

  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");
  private static final long MAX_HEARTBEAT_PERIOD = MILLISECONDS.toNanos(1000);

  private final Endpoint endpoint;
  private final Connector connector;
  private final Topology topology;
  private final PushDispatcher dispatcher = new PushDispatcher();
  private final Map<Address, Master> masters = new ConcurrentHashMap<>();
  private final AtomicBoolean refreshing = new AtomicBoolean();
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, Connector.threads("timer"));

  /** Connects and refreshes: at most a task for each master, and one more. */
  private final ThreadPoolExecutor workers =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          10_000,
          MILLISECONDS,
          new SynchronousQueue<>(),
          Connector.threads("worker"),
          new ThreadPoolExecutor.DiscardPolicy());

  /** Retries what was posted. */
  private final ScheduledThreadPoolExecutor retries =
      new ScheduledThreadPoolExecutor(
          1, Connector.threads("retry"), new ThreadPoolExecutor.DiscardPolicy());

  private volatile boolean closed;

  @SuppressWarnings(
      "FutureReturnValueIgnored") // The heartbeat catches all, and ends with the timer.
  Server(Endpoint endpoint) {
    this.endpoint = endpoint;
    this.connector = new Connector(endpoint);
    try {
      this.topology = Topology.discover(connector, endpoint);
      for (Address address : topology.masters()) {
        master(address).connect();
      }
    } catch (Failure e) {
      close();
      throw failed("Cannot connect to Redis at " + endpoint.location().seeds(), e.reason());
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
    connector.started();
    timer.setRemoveOnCancelPolicy(true);
    long timeout = endpoint.timeout().toNanos();
    long period = Math.min(timeout / 4, MAX_HEARTBEAT_PERIOD);
    every(period, () -> heartbeat((int) (timeout / period)));
  }

  /** Runs a task that does not wait, again and again, until the result is cancelled. */
  public Future<?> every(long periodNanos, Runnable task) {
    Runnable guarded =
        () -> {
          try {
            task.run();
          } catch (RuntimeException | Error e) {
            // Were it to escape, there would be no more heartbeats to notice a silence.
            LOG.log(WARNING, "A periodic task failed", e);
          }
        };
    return timer.scheduleWithFixedDelay(guarded, periodNanos, periodNanos, NANOSECONDS);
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

  private void refreshSoon() {
    if (!(topology instanceof Topology.Standalone) && refreshing.compareAndSet(false, true)) {
      workers.execute(this::refresh);
    }
  }

  private void refresh() {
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
      LOG.log(DEBUG, "Cannot refresh the topology: {0}", endpoint.scrub(e.reason()));
    } finally {
      refreshing.set(false);
    }
  }

  private Master master(Address address) {
    Master known = masters.get(address);
    return known != null
        ? known
        : masters.computeIfAbsent(
            address, key -> new Master(connector, endpoint, key, dispatcher, workers));
  }

  @CanIgnoreReturnValue
  public Reply call(Request request) {
    var call = new Call(request, null);
    run(List.of(call));
    return call.reply();
  }

  /** Pipelines requests for different keys, and returns the replies in their order. */
  @CanIgnoreReturnValue
  public List<Reply> callAll(List<Request> requests) {
    List<Call> calls = requests.stream().map(request -> new Call(request, null)).toList();
    for (int from = 0; from < calls.size(); from += BATCH) {
      run(calls.subList(from, Math.min(calls.size(), from + BATCH)));
    }
    return calls.stream().map(Call::reply).toList();
  }

  /** Sends an idempotent script if its master can be reached, and does not wait for it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The stage only hands a failure on.
  public void post(Request request) {
    long deadline = System.nanoTime() + endpoint.timeout().toNanos();
    Call call = Call.selfContained(request);
    Address address = call.target(topology);
    Session session = address == null ? null : master(address).session();
    CompletableFuture<Reply> reply = CompletableFuture.failedFuture(new IllegalStateException());
    if (address != null && session != null) {
      List<AsyncCommand<byte[], byte[], Reply>> batch = new ArrayList<>(1);
      reply = call.prepare(address, session, batch);
      session.send(batch);
    }
    reply.whenComplete(
        (unused, error) -> {
          if (error != null) {
            retries.execute(() -> repost(request, deadline));
          }
        });
  }

  private void repost(Request request, long deadline) {
    try {
      if (System.nanoTime() - deadline < 0) {
        call(request);
      }
    } catch (CacheException e) {
      LOG.log(DEBUG, "A lease was neither renewed nor released, and will run out", e);
    }
  }

  /** Returns the names that match a pattern, a page at a time. A name may come twice. */
  public Scan scan(String pattern) {
    return new Scan(this, pattern, topology.masters());
  }

  Reply callAt(Address address, Request request) {
    var call = new Call(request, address);
    run(List.of(call));
    return call.reply();
  }

  private void run(List<Call> calls) {
    long deadline = System.nanoTime() + endpoint.timeout().toNanos();
    try {
      for (int round = 0; ; round++) {
        String problem = send(calls);
        for (Call call : calls) {
          String again =
              call.isSent() ? call.collect(connector, topology, dispatcher, deadline) : null;
          problem = again != null ? again : problem;
        }
        if (problem == null) {
          return;
        }
        // The first retries follow a redirection or bring a script's source, and need no pause.
        long pause = round < 2 ? 0 : MILLISECONDS.toNanos(Math.min(2L * round, 50));
        if (deadline - System.nanoTime() <= pause) {
          throw new Failure(Failure.Kind.SILENT, problem);
        } else if (round >= 2) {
          refreshSoon();
          pause(pause);
        }
      }
    } catch (Failure e) {
      throw failed("A call to Redis failed", e.reason());
    }
  }

  /** Sends the calls that are not done, and returns why some could not go, if so. */
  private @Nullable String send(List<Call> calls) throws Failure {
    if (closed) {
      throw new Failure(Failure.Kind.BROKEN, "the cache is closed");
    }
    String problem = null;
    Map<Session, List<AsyncCommand<byte[], byte[], Reply>>> batches = new HashMap<>(4);
    for (Call call : calls) {
      if (call.isDone()) {
        continue;
      }
      Address address = call.target(topology);
      if (address == null) {
        problem = "no master serves the key's slot";
        continue;
      }
      Master master = master(address);
      Session session = master.session();
      if (session != null) {
        call.prepare(
            address, session, batches.computeIfAbsent(session, unused -> new ArrayList<>()));
      } else {
        problem = address + ": " + master.problem();
        if (master.isDown()) {
          throw new Failure(Failure.Kind.BROKEN, problem);
        }
      }
    }
    batches.forEach(Session::send);
    return problem;
  }

  private static void pause(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private CacheException failed(String what, String reason) {
    return new CacheException(what + ": " + endpoint.scrub(reason));
  }

  public void add(Subscriber subscriber) {
    dispatcher.add(subscriber);
  }

  public void remove(Subscriber subscriber) {
    dispatcher.remove(subscriber);
  }

  /** Makes the subscriptions agree with who listens now. A session made later sees to it itself. */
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

  void close() {
    closed = true;
    timer.shutdownNow();
    workers.shutdown();
    retries.shutdown();
    dispatcher.close();
    masters.values().forEach(Master::retire);
    connector.close();
    workers.shutdownNow();
    retries.shutdownNow();
  }
}
