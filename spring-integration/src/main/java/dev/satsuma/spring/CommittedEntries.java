package dev.satsuma.spring;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.copy.Copiers;
import dev.satsuma.spring.Misses.Miss;
import dev.satsuma.spring.Watches.Watch;
import java.util.concurrent.atomic.LongAdder;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.NullValue;

/**
 * The entries of one cache that every thread may see. Values are in their stored form, in which
 * {@link NullValue} stands for null.
 */
final class CommittedEntries {
  /** Owns the watches of all results, which therefore do not overtake each other. */
  private static final Object RESULTS = new Object();

  private final SatsumaCache<Object, Object> cache;
  private final Watches watches = new Watches();
  private final LongAdder puts = new LongAdder();
  private final Copier copier;
  private final boolean writesThrough;
  private final boolean shared;
  private final boolean holdsNull;

  @SuppressWarnings("unchecked") // The cache checks each key and value against its own types.
  CommittedEntries(Cache<Object, Object> cache) {
    this.cache = cache.unwrap(SatsumaCache.class);
    SatsumaConfiguration<Object, Object> settings =
        cache.getConfiguration(SatsumaConfiguration.class);
    this.writesThrough = settings.isWriteThrough() && settings.getCacheWriterFactory() != null;
    this.shared = settings.getShared() != null;
    boolean hasCodec = shared && settings.getSharedOptions().containsKey("codec");
    this.holdsNull =
        settings.getValueType().isInstance(NullValue.INSTANCE) && !writesThrough && !hasCodec;
    if (!settings.isStoreByValue() || hasCodec) {
      this.copier = Copiers.byReference();
    } else if (settings.getCopierFactory() != null) {
      this.copier = settings.getCopierFactory().create();
    } else {
      this.copier = Copiers.byValue(requireNonNull(cache.getCacheManager().getClassLoader()));
    }
  }

  static Object toStoredValue(@Nullable Object value) {
    return value == null ? NullValue.INSTANCE : value;
  }

  static @Nullable Object toUserValue(Object stored) {
    return stored instanceof NullValue ? null : stored;
  }

  SatsumaCache<Object, Object> nativeCache() {
    return cache;
  }

  Watches watches() {
    return watches;
  }

  long putCount() {
    return puts.sum();
  }

  /** Returns whether each put and removal is also a change to the system of record. */
  boolean writesThrough() {
    return writesThrough;
  }

  /** Copies a value if the cache stores by value. */
  Object copy(Object stored) {
    return stored instanceof NullValue ? stored : copier.copy(stored);
  }

  /** Returns the value, or null if it stands for null and the cache's type or codec forbids it. */
  @Nullable Object ifStorable(Object stored) {
    return holdsNull || !(stored instanceof NullValue) ? stored : null;
  }

  @Nullable Object get(Object key) {
    return watches.isInDoubt(key) ? null : cache.get(key);
  }

  boolean holds(Object key, Object stored) {
    return cache.containsKey(key) && stored.equals(cache.get(key));
  }

  /** Puts a value from outside any transaction. */
  void put(Object key, Object stored) {
    watches.overtakeMisses(key);
    offer(key, stored, null);
  }

  /**
   * Puts what was computed after a miss, from outside any transaction, unless the key has changed
   * since. Code that uses the cache by hand may have changed the row itself, so then an entry that
   * differs is dropped too.
   */
  void putResult(Miss miss, Object stored) {
    Watch watch = watches.openSince(miss, RESULTS);
    try {
      if (!watch.storeUnlessOvertaken(
              () -> offer(miss.key, stored, RESULTS), () -> discard(miss.key))
          && !holds(miss.key, stored)) {
        watches.overtakeWatches(miss.key, RESULTS);
        discard(miss.key);
      }
    } finally {
      watch.close();
    }
  }

  /** Writes a value, or hands it to the transactions whose uncommitted result it may be. */
  private void offer(Object key, Object stored, @Nullable Object changer) {
    boolean intercepted = false;
    for (Watch watch : watches.of(key)) {
      if (watch.interceptsPuts) {
        watch.intercepted = copy(stored);
        intercepted = true;
      } else {
        watch.overtakeBy(changer);
      }
    }
    if (intercepted) {
      discard(key);
    } else {
      write(key, stored);
    }
  }

  /** Returns the present value or, having put the given one, null. */
  @Nullable Object putIfAbsent(Object key, Object stored) {
    while (true) {
      Object present = cache.get(key);
      if (present != null || ifStorable(stored) == null) {
        return present;
      }
      watches.overtake(key, null);
      if (cache.putIfAbsent(key, stored)) {
        puts.increment();
        return null;
      }
    }
  }

  /** Removes an entry on behalf of a transaction's pending changes or, if null, of none. */
  boolean remove(Object key, @Nullable Object changer) {
    watches.overtake(key, changer);
    return cache.remove(key);
  }

  /** Removes every entry on behalf of a transaction's pending changes or, if null, of none. */
  void removeAll(@Nullable Object changer) {
    watches.overtakeAll(changer);
    cache.removeAll();
  }

  /** Drops an entry that is in doubt. A writer must not take that for a deletion. */
  void discard(Object key) {
    if (writesThrough) {
      cache.clear();
    } else {
      cache.remove(key);
    }
  }

  /**
   * Makes a put that waited for a commit. If the key has changed meanwhile, the order of the two
   * changes in the database is unknown, and the entry is dropped.
   */
  void putLate(Watch watch, Object stored) {
    if (writesThrough) {
      // The put is itself the change to the system of record, so there is no other order.
      write(watch.key, stored);
      return;
    }
    boolean settled = false;
    try {
      settled = storeUnlessOvertaken(watch, stored);
    } finally {
      if (!settled) {
        discard(watch.key);
      }
    }
  }

  /**
   * Stores a result that was loaded without the key's claim. A watch does not see other nodes'
   * changes, and a put would reach the writer, so such caches go without.
   */
  void storeLate(Watch watch, Object stored) {
    if (!shared && !writesThrough && ifStorable(stored) != null) {
      storeUnlessOvertaken(watch, stored);
    }
  }

  private boolean storeUnlessOvertaken(Watch watch, Object stored) {
    return watch.storeUnlessOvertaken(() -> write(watch.key, stored), () -> discard(watch.key));
  }

  private void write(Object key, Object stored) {
    if (ifStorable(stored) == null) {
      cache.remove(key);
    } else {
      cache.put(key, stored);
      puts.increment();
    }
  }
}
