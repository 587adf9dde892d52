package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One master over time: its present session, and the making of the next when that has ended. */
final class Master {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");
  private static final long BETWEEN_ATTEMPTS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Connector connector;
  private final Endpoint endpoint;
  private final Address address;
  private final PushDispatcher dispatcher;
  private final Executor workers;
  private final AtomicBoolean connecting = new AtomicBoolean();

  private volatile @Nullable Session session;
  private volatile String problem = "no connection yet";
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
  @Nullable Session session() {
    Session current = session;
    if (current != null && current.end() == null) {
      return current;
    }
    if (!retired && System.nanoTime() - nextAttempt >= 0 && connecting.compareAndSet(false, true)) {
      Session ended = session;
      String end = ended == null ? null : ended.end();
      if (ended != null && end == null) {
        connecting.set(false);
        return ended;
      } else if (end != null) {
        problem = end;
        downSince = System.nanoTime();
        session = null;
      }
      workers.execute(() -> reconnect(end));
    }
    return null;
  }

  private void reconnect(@Nullable String end) {
    try {
      if (end != null) {
        LOG.log(
            WARNING,
            "Lost Redis at {0}: {1}. Near copies are dropped; listeners miss events until it is back",
            address,
            endpoint.scrub(end));
      }
      connect();
      LOG.log(INFO, "Connected to Redis at {0}", address);
    } catch (Failure e) {
      problem = e.reason();
    } finally {
      nextAttempt = System.nanoTime() + BETWEEN_ATTEMPTS;
      connecting.set(false);
    }
  }

  void connect() throws Failure {
    Session fresh = Session.open(connector, endpoint.location(), address, dispatcher);
    fresh.updateSubscriptions();
    String end = fresh.end();
    if (end != null) {
      throw new Failure(Failure.Kind.BROKEN, end);
    }
    session = fresh;
    // Either may have changed before the session could be seen.
    fresh.updateSubscriptions();
    if (retired) {
      retire();
    }
  }

  /** Returns why there is no session. */
  String problem() {
    return problem;
  }

  /** Returns whether a session has been missing for so long that a call should not wait for one. */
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
