package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.expiry.Backoff;
import dev.satsuma.cache.internal.load.FailureKind;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.ServerException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers failed loads from the stale copies in Redis, and after a failure leaves a key's source
 * alone for a while. Each node backs off by itself.
 */
final class StaleValues<K, V> {
  private final RedisEntries<K, V> redis;
  private final Backoff backoff;

  /** By name. Absent unless the cache has {@code staleIfError}. */
  private final @Nullable Store<String, Pause> pauses;

  private record Stale<V>(V value, long written, boolean expired) {}

  /** The failed loads of a key since one of its values expired. */
  private final class Pause {
    final long written;
    private int failures;
    private long retryAt;
    private boolean retrying = true;

    Pause(long written) {
      this.written = written;
    }

    /** Lets one caller through when the pause is over, while the others keep the stale value. */
    synchronized boolean admitsRetry() {
      long now = redis.ticker().read();
      if (now - retryAt < 0) {
        return false;
      }
      retrying = true;
      retryAt = now + backoff.longest();
      return true;
    }

    /** Several callers report the failure of one load, which counts once. */
    synchronized void failed() {
      if (retrying) {
        retrying = false;
        failures = Backoff.increment(failures);
        retryAt = redis.ticker().read() + backoff.endOfPause(failures, 0);
      }
    }
  }

  StaleValues(RedisEntries<K, V> redis, StoreSetup<K, V> setup) {
    long grace = MILLISECONDS.toNanos(redis.ttlPolicy().grace());
    this.redis = redis;
    this.backoff = Backoff.forStaleValues(grace);
    this.pauses = grace == 0 ? null : LocalStores.bounded(setup, NearCache.DEFAULT_SIZE);
  }

  /** Returns a key's stale value if its source is to be left alone, and else null. */
  @Nullable V duringPause(String name) {
    return pauses == null ? null : duringPause(Map.of(name, name)).get(name);
  }

  /** Like {@link #duringPause(String)}, for keys with their names. */
  <T> Map<T, V> duringPause(Map<T, String> names) {
    Store<String, Pause> all = pauses;
    if (all == null) {
      return Map.of();
    }
    Map<T, String> paused = new HashMap<>();
    names.forEach(
        (key, name) -> {
          Pause pause = all.get(name);
          if (pause != null && !pause.admitsRetry()) {
            paused.put(key, name);
          }
        });
    Map<T, Stale<V>> found = read(paused);
    // A pause is for the value that failed to load, and not for one that has expired since.
    paused.forEach(
        (key, name) -> {
          Pause pause = all.get(name);
          Stale<V> stale = found.get(key);
          if (pause == null || stale == null || stale.written() != pause.written) {
            found.remove(key);
            sourceAnswered(name);
          }
        });
    return answers(found);
  }

  /** Returns the stale value that stands in for a load's failure, or else throws the failure. */
  V insteadOf(Throwable failure, String name) {
    return requireNonNull(insteadOf(failure, Map.of(name, name)).get(name));
  }

  /** Like {@link #insteadOf(Throwable, String)}. It throws unless every key has a stale value. */
  <T> Map<T, V> insteadOf(Throwable failure, Map<T, String> names) {
    Store<String, Pause> all = pauses;
    if (all == null
        || failure instanceof ServerException
        || FailureKind.of(failure) != FailureKind.SOURCE) {
      throw Failures.rethrow(failure);
    }
    Map<T, Stale<V>> found = read(names);
    found.forEach(
        (key, stale) -> {
          String name = requireNonNull(names.get(key));
          Pause pause = all.get(name);
          if (pause == null || pause.written != stale.written()) {
            pause = new Pause(stale.written());
          }
          pause.failed();
          all.write(name, pause, Condition.ALWAYS);
        });
    if (found.size() < names.size()) {
      throw Failures.rethrow(failure);
    }
    return answers(found);
  }

  private <T> Map<T, Stale<V>> read(Map<T, String> names) {
    Iterator<Reply> replies =
        redis
            .client()
            .sendAll(
                names.values().stream()
                    .map(name -> Request.idempotent(Scripts.READ_STALE, KeyNames.all(name)))
                    .toList())
            .iterator();
    Map<T, Stale<V>> found = new HashMap<>();
    names.forEach(
        (key, name) -> {
          Reply reply = replies.next();
          byte[] entry = reply.isFailure() ? null : reply.at(1).bytes();
          V value = redis.value(name, entry);
          if (entry != null && value != null) {
            long written = redis.format().header(name, entry).written();
            found.put(key, new Stale<>(value, written, Scripts.is(Scripts.DONE, reply)));
          }
        });
    return found;
  }

  private <T> Map<T, V> answers(Map<T, Stale<V>> found) {
    Map<T, V> values = new HashMap<>();
    found.forEach(
        (key, stale) -> {
          values.put(key, stale.value());
          if (stale.expired()) {
            redis.observer().countStaleHit();
          }
        });
    return values;
  }

  /** Ends a key's pause. */
  void sourceAnswered(String name) {
    if (pauses != null) {
      pauses.write(name, null, Condition.ALWAYS);
    }
  }

  /** Ends a key's pause and deletes its stale copy, for a load whose result may not be stored. */
  void drop(String name) {
    if (pauses != null) {
      sourceAnswered(name);
      redis.apply(Request.delete(List.of(KeyNames.stale(name))));
    }
  }

  void close() {
    if (pauses != null) {
      pauses.close();
    }
  }
}
