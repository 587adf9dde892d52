package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One master over time: its present link, and the making of the next when that has ended. */
final class Master {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");
  private static final long BETWEEN_ATTEMPTS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Connector connector;
  private final Endpoint endpoint;
  private final Address address;
  private final Subscribers subscribers;
  private final Executor workers;
  private final AtomicBoolean connecting = new AtomicBoolean();

  private volatile @Nullable Link link;
  private volatile String trouble = "no connection yet";
  private volatile long downSince = System.nanoTime();
  private volatile long nextAttempt = downSince;
  private volatile boolean retired;

  Master(
      Connector connector,
      Endpoint endpoint,
      Address address,
      Subscribers subscribers,
      Executor workers) {
    this.connector = connector;
    this.endpoint = endpoint;
    this.address = address;
    this.subscribers = subscribers;
    this.workers = workers;
  }

  /** Returns the live link. If there is none, it sees that one is being made and returns null. */
  @Nullable Link link() {
    Link current = link;
    if (current != null && current.end() == null) {
      return current;
    }
    if (!retired && System.nanoTime() - nextAttempt >= 0 && connecting.compareAndSet(false, true)) {
      Link ended = link;
      String end = ended == null ? null : ended.end();
      if (ended != null && end == null) {
        connecting.set(false);
        return ended;
      } else if (end != null) {
        trouble = end;
        downSince = System.nanoTime();
        link = null;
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
      trouble = e.reason();
    } finally {
      nextAttempt = System.nanoTime() + BETWEEN_ATTEMPTS;
      connecting.set(false);
    }
  }

  void connect() throws Failure {
    Link fresh = Link.open(connector, endpoint.location(), address, subscribers);
    fresh.updateSubscriptions();
    String end = fresh.end();
    if (end != null) {
      throw new Failure(Failure.Kind.BROKEN, end);
    }
    link = fresh;
    // Either may have changed before the link could be seen.
    fresh.updateSubscriptions();
    if (retired) {
      retire();
    }
  }

  /** Returns why there is no link. */
  String trouble() {
    return trouble;
  }

  /** Returns whether a link has been missing for so long that a call should not wait for one. */
  boolean isLongGone() {
    return link == null && System.nanoTime() - downSince > endpoint.timeout().toNanos();
  }

  void retire() {
    retired = true;
    Link current = link;
    if (current != null) {
      current.close("it is no longer in use");
    }
  }
}
