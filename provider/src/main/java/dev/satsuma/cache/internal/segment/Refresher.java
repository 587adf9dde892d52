package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.expiry.TimerWheel;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Replaces stale values, one reload per key at a time, while readers go on with the old one. */
public final class Refresher<K, V> {
  private static final Logger LOG = System.getLogger(Refresher.class.getName());

  /** The pause after the second failure in a row is the longest pause halved this many times. */
  private static final int DOUBLINGS = 4;

  /** In place of an executor: start no refresh. */
  @SuppressWarnings("UnnecessaryLambda") // Known by its identity.
  static final Executor NOWHERE = task -> {};

  private final Engine<K, V> engine;
  private final long interval;
  private final long longestPause;
  private final @Nullable BiFunction<K, V, CompletableFuture<? extends @Nullable V>> reloader;

  Refresher(Engine<K, V> engine, EngineOptions<K, V> options) {
    this.engine = engine;
    this.interval = options.refreshAfterWrite;
    this.longestPause = options.refreshBackoff < 0 ? interval : options.refreshBackoff;
    this.reloader = options.reloader;
  }

  void written(TimedNode node, long now) {
    if (node instanceof TimedNode.Extended extended) {
      extended.failures = 0;
      extended.refreshAt = TimerWheel.add(now, interval);
    }
  }

  /** While a reload runs, its entry looks fresh so that hits stay lock-free. This undoes that. */
  void cancelled(TimedNode.Extended node) {
    if (interval != Lifetimes.FOREVER && node.refreshAt == Lifetimes.FOREVER) {
      node.refreshAt = 0;
    }
  }

  /** Starts the reload of an entry that a read found stale, and returns the best value there is. */
  V refreshStale(TimedNode.Extended node, V value, @Nullable Executor background) {
    K key = engine.references.key(node);
    if (key == null || background == NOWHERE) {
      return value;
    }
    Segment<K, V> segment = engine.segmentFor(node.hash);
    Claim claim = null;
    segment.lock.lock();
    try {
      segment.readClockLocked();
      if (engine.references.value(node) == value
          && segment.now > node.refreshAt
          && segment.obstacleLocked(node.hash, key, null) == null) {
        claim = claimLocked(segment, node, key);
      }
      if (claim != null) {
        node.refreshAt = Lifetimes.FOREVER;
      }
    } finally {
      segment.unlockAndNotify();
    }
    if (claim != null && background != null) {
      reloadOn(background, claim, key, value);
      return value;
    }
    return claim == null ? value : reload(claim, key, value);
  }

  private void reloadOn(Executor background, Claim claim, K key, V old) {
    try {
      background.execute(() -> reload(claim, key, old));
    } catch (RuntimeException rejected) {
      giveUp(claim, rejected);
    }
  }

  /** Reloads a key, or loads it with {@code loader} if it is absent. Failures are logged. */
  public void refresh(K key, Callable<? extends V> loader) {
    int hash = engine.references.hash(key);
    Segment<K, V> segment = engine.segmentFor(hash);
    Node node = segment.lockKey(hash, key);
    V value;
    Claim claim;
    try {
      value = node == null ? null : engine.references.value(node);
      claim = node == null || value == null ? null : claimLocked(segment, node, key);
    } finally {
      segment.unlockAndNotify();
    }
    if (value == null) {
      try {
        engine.loads().loadUnlessLoading(key, loader);
      } catch (Loads.Failed e) {
        LOG.log(Level.WARNING, "The refresh of an absent key failed", e.reason());
      }
    } else if (claim != null) {
      reload(claim, key, value);
    }
  }

  private @Nullable Claim claimLocked(Segment<K, V> segment, Node node, K key) {
    if (segment.claimLocked(node.hash, key) != null) {
      return null;
    }
    Claim claim = new Claim(node.hash, key, Claim.Kind.REFRESH, node, null);
    segment.claims.add(claim);
    return claim;
  }

  @CanIgnoreReturnValue
  private V reload(Claim claim, K key, V old) {
    CompletableFuture<? extends @Nullable V> reload;
    try {
      reload = requireNonNull(reloader).apply(key, old);
    } catch (Throwable e) {
      reload = CompletableFuture.failedFuture(e);
    }
    return reload.handle((value, failure) -> end(claim, key, old, value, failure)).getNow(old);
  }

  private V end(Claim claim, K key, V old, @Nullable V value, @Nullable Throwable failure) {
    if (value == null) {
      giveUp(claim, failure);
      return old;
    }
    Load<K, V> load = new Load<>(engine, key);
    load.claim = claim;
    try {
      load.complete(value);
    } catch (Throwable e) {
      giveUp(claim, e);
      return old;
    }
    try {
      load.finish();
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "A listener threw on hearing of a refresh", e);
    }
    return value;
  }

  /** The next read retries one failure; after more in a row, the pauses double. */
  private void giveUp(Claim claim, @Nullable Throwable failure) {
    Segment<K, V> segment = engine.segmentFor(claim.hash);
    segment.lock.lock();
    try {
      boolean stood = claim.state != Claim.State.ENDED;
      segment.withdrawLocked(claim);
      if (stood && claim.node instanceof TimedNode.Extended node) {
        node.failures = Math.min(node.failures + 1, DOUBLINGS + 2);
        if (node.failures > 1 && longestPause > 0) {
          segment.readClockLocked();
          long pause = longestPause >> (DOUBLINGS + 2 - node.failures);
          node.refreshAt = Math.max(node.refreshAt, TimerWheel.add(segment.now, pause));
        }
      }
    } finally {
      segment.unlockAndNotify();
    }
    if (failure == null) {
      LOG.log(Level.WARNING, "A refresh found no value; the old value stays");
    } else {
      LOG.log(Level.WARNING, "A refresh failed; the old value stays", failure);
    }
  }
}
