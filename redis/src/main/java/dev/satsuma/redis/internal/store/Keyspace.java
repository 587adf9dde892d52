package dev.satsuma.redis.internal.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.ServerException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import javax.cache.CacheException;

/** The operations on all of a cache's keys in Redis, which find them with SCAN. */
final class Keyspace<K, V> {
  private final RedisEntries<K, V> redis;
  private final CacheClient client;
  private final KeyNames names;

  /** While this is positive, iterations remove what they cannot read and so cannot have tested. */
  private final AtomicInteger invalidations = new AtomicInteger();

  Keyspace(RedisEntries<K, V> redis) {
    this.redis = redis;
    this.client = redis.client();
    this.names = redis.names();
  }

  Iterator<Map.Entry<K, V>> entries() {
    return new ScanIterator<>(
        redis,
        names.entriesPattern(),
        ScanIterator.Part.ENTRY,
        (name, bytes) -> {
          K key = redis.key(name, bytes);
          V value = key == null ? null : redis.value(name, bytes);
          if (key != null && value != null) {
            return Map.entry(key, value);
          } else if (invalidations.get() > 0) {
            delete(name);
          }
          return null;
        },
        () -> {
          if (invalidations.get() > 0) {
            client.discardAll();
          }
        });
  }

  /** Returns the keys, for their removal. An entry that no key leads to is removed here. */
  Iterator<K> keysToRemove() {
    return new ScanIterator<>(
        redis,
        names.entriesPattern(),
        ScanIterator.Part.KEY,
        (name, bytes) -> {
          K key = redis.key(name, bytes);
          if (key != null && isNamed(key, name)) {
            return key;
          }
          delete(name);
          return null;
        },
        client::discardAll);
  }

  private boolean isNamed(K key, String name) {
    try {
      return names.entry(key).equals(name);
    } catch (CacheException noCanonicalForm) {
      return false;
    }
  }

  private void delete(String name) {
    redis.apply(Request.delete(List.of(name))).orThrow();
  }

  /** Ends the loads of all nodes, and waits for the keys that they are processing. */
  void settle(Scripts.StaleCopy staleCopy) {
    orDiscardAll(
        () -> cancelLoads(staleCopy).forEach((name, hold) -> awaitEnd(name, hold, staleCopy)));
  }

  /** Deletes the leases of all nodes' loads, and returns the holds by their entries' names. */
  @CanIgnoreReturnValue
  private Map<String, String> cancelLoads(Scripts.StaleCopy staleCopy) {
    Map<String, String> holds = new LinkedHashMap<>();
    Supplier<List<String>> scan = client.scan(names.leasesPattern());
    for (List<String> page = scan.get(); !page.isEmpty(); page = scan.get()) {
      List<String> entries = page.stream().map(KeyNames::entryOf).toList();
      List<Reply> replies =
          client.sendAll(entries.stream().map(name -> cancelLoad(name, staleCopy)).toList());
      for (int i = 0; i < entries.size(); i++) {
        if (replies.get(i).orThrow().bytes() != null) {
          holds.put(entries.get(i), replies.get(i).text());
        }
      }
    }
    return holds;
  }

  private static Request cancelLoad(String name, Scripts.StaleCopy staleCopy) {
    return Request.idempotent(Scripts.CANCEL_LOAD, KeyNames.leaseAndStale(name), staleCopy);
  }

  /** Waits until a hold has ended, and ends any load that comes after it. */
  private void awaitEnd(String name, String hold, Scripts.StaleCopy staleCopy) {
    long start = System.nanoTime();
    while (!redis.leases().isOwnedByThisThread(hold)
        && client.send(cancelLoad(name, staleCopy)).orThrow().text().equals(hold)) {
      Waiting.await(name, redis.waits().nextChange(name, hold, start));
    }
  }

  /** Removes the entries. Loads must have been ended first, or one could store an old value. */
  void removeEntries() {
    orDiscardAll(this::deleteEntries);
  }

  /** Removes the entries without waiting for anybody. */
  void destroy() {
    orDiscardAll(
        () -> {
          cancelLoads(Scripts.StaleCopy.DROP);
          deleteEntries();
        });
  }

  private void deleteEntries() {
    try {
      Supplier<List<String>> scan = client.scan(names.entriesPattern());
      for (List<String> page = scan.get(); !page.isEmpty(); page = scan.get()) {
        redis
            .applyAll(page.stream().map(name -> Request.delete(List.of(name))).toList())
            .forEach(Reply::orThrow);
      }
    } finally {
      redis.near().invalidateAll();
    }
  }

  /**
   * Runs the removal of the entries that pass a test. The test cannot be sent to other nodes, so
   * every load in progress is ended first.
   */
  void invalidateIf(BiPredicate<K, V> test, Runnable removeMatches) {
    settle(Scripts.StaleCopy.KEEP);
    invalidations.incrementAndGet();
    try {
      orDiscardAll(removeMatches);
    } finally {
      invalidations.decrementAndGet();
    }
    // Last, since an entry that expires during the removal lives on in its stale copy.
    Iterator<String> matches =
        new ScanIterator<>(
            redis,
            names.stalePattern(),
            ScanIterator.Part.ENTRY,
            (name, bytes) -> {
              K key = redis.key(name, bytes);
              V value = key == null ? null : redis.privateValue(name, bytes);
              return key == null || value == null || test.test(key, value) ? name : null;
            },
            client::discardAll);
    orDiscardAll(() -> matches.forEachRemaining(this::delete));
  }

  /** Runs a step of a removal. If the cache is bypassing Redis, it is cleared later instead. */
  private void orDiscardAll(Runnable step) {
    try {
      step.run();
    } catch (ServerException e) {
      if (!client.bypasses(e)) {
        throw e;
      }
      client.discardAll();
    }
  }
}
