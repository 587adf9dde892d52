package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.DEBUG;
import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** One master over time: its present session, and the making of the next when that has ended. */
final class Master {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");
  private static final long BETWEEN_ATTEMPTS = MILLISECONDS.toNanos(100);

  private final Connector connector;
  private final Endpoint endpoint;
  private final Address address;
  private final PushDispatcher dispatcher;
  private final Executor workers;
  private final Warnings warnings = new Warnings();
  private final AtomicBoolean reconnecting = new AtomicBoolean();
  private final ReentrantLock connecting = new ReentrantLock();

  private volatile @Nullable Session session;
  private volatile String problem = "no connection yet";
  private volatile boolean failedToConnect;
  private volatile long downSince = System.nanoTime();
  private volatile long nextAttempt = downSince;
  private volatile boolean retired;

  Master(
      Connector connector,
      Endpoint endpoint,
      Address address,
      PushDispatcher dispatcher,
      Executor workers) {
    this.connector = connector;
    this.endpoint = endpoint;
    this.address = address;
    this.dispatcher = dispatcher;
    this.workers = workers;
  }

  /**
   * Returns the live session. If there is none, it sees that one is being made and returns null.
   */
  @CanIgnoreReturnValue
  @Nullable Session session() {
    Session current = session;
    if (current != null && current.end() == null) {
      return current;
    }
    if (!retired
        && System.nanoTime() - nextAttempt >= 0
        && reconnecting.compareAndSet(false, true)) {
      workers.execute(this::reconnect);
    }
    return null;
  }

  private void reconnect() {
    try {
      if (connect() && !dispatcher.allReportOutages()) {
        LOG.log(INFO, "Connected to Redis at {0}", address);
      }
    } catch (Failure e) {
      if (!retired) {
        dispatcher.masterDown(address, e.reason());
      }
    } finally {
      nextAttempt = System.nanoTime() + BETWEEN_ATTEMPTS;
      reconnecting.set(false);
    }
  }

  /** Makes a session unless there is a live one, and returns whether it did. */
  @CanIgnoreReturnValue
  boolean connect() throws Failure {
    connecting.lock();
    try {
      Session last = session;
      if (last != null) {
        String end = last.end();
        if (end == null) {
          return false;
        }
        lost(end);
      }
      Session fresh = Session.open(connector, endpoint, address, dispatcher, workers, warnings);
      fresh.updateSubscriptions();
      session = fresh;
      failedToConnect = false;
      // Either may have changed before the session could be seen.
      fresh.updateSubscriptions();
      if (retired) {
        retire();
      }
      return true;
    } catch (Failure e) {
      problem = e.reason();
      failedToConnect = true;
      throw e;
    } finally {
      connecting.unlock();
    }
  }

  private void lost(String reason) {
    problem = reason;
    downSince = System.nanoTime();
    session = null;
    LOG.log(
        dispatcher.allReportOutages() ? DEBUG : WARNING,
        "Lost Redis at {0}: {1}. Near copies are dropped; listeners miss events until it is back",
        address,
        reason);
  }

  /** Returns why there is no session. */
  String problem() {
    return problem;
  }

  /** Returns whether the last attempt to make a session failed. */
  boolean hasFailedToConnect() {
    return failedToConnect;
  }

  /** Returns whether a session has been missing for longer than the timeout. */
  boolean isDown() {
    return session == null && System.nanoTime() - downSince > endpoint.timeout().toNanos();
  }

  void retire() {
    retired = true;
    Session current = session;
    if (current != null) {
      current.close("it is no longer in use");
    }
  }
}
