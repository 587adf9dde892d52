package dev.satsuma.tiers.internal.store;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The keys that are pinned. Each stripe's monitor is held only to move references and compare keys,
 * so the engine may call here under a segment's lock.
 */
final class TransitTable<K, V> {
  private static final int STRIPE_BITS = 7;

  private final String cacheName;
  private final List<Stripe<K, V>> stripes = new ArrayList<>();

  /** While a clear runs, entries are dropped here instead of passing, so that none can evade it. */
  private final AtomicInteger clears = new AtomicInteger();

  private volatile boolean closed;

  TransitTable(String cacheName) {
    this.cacheName = cacheName;
    for (int i = 0; i < 1 << STRIPE_BITS; i++) {
      stripes.add(new Stripe<>());
    }
  }

  /**
   * Pins a key.
   *
   * @throws IllegalStateException if the cache is closed
   */
  Transit<K, V> pin(Object key) {
    Transit<K, V> transit = pinIfOpen(key);
    if (transit == null) {
      throw closedException();
    }
    return transit;
  }

  @Nullable Transit<K, V> pinIfOpen(Object key) {
    int hash = hash(key);
    Stripe<K, V> stripe = stripe(hash);
    synchronized (stripe) {
      return closed ? null : stripe.pin(hash, key);
    }
  }

  /** Pins an entry's key and leaves the entry there, or returns null if it is to be dropped. */
  @Nullable Transit<K, V> pinWith(DetachedEntry<K, V> entry) {
    int hash = hash(entry.key());
    Stripe<K, V> stripe = stripe(hash);
    synchronized (stripe) {
      if (isDropping()) {
        return null;
      }
      Transit<K, V> transit = stripe.pin(hash, entry.key());
      keepBetter(transit, entry);
      return transit;
    }
  }

  /** Removes a pin, unless it is the last and there is an entry, which must be written first. */
  boolean tryUnpin(Transit<K, V> transit, Object key) {
    Stripe<K, V> stripe = stripe(transit.hash);
    synchronized (stripe) {
      if (!transit.hasOnePin()) {
        transit.removePin(key);
      } else if (transit.entry == null || isDropping()) {
        stripe.remove(transit);
      } else {
        return false;
      }
      return true;
    }
  }

  /** Leaves an entry with a key that the caller has pinned. */
  void put(Transit<K, V> transit, DetachedEntry<K, V> entry) {
    synchronized (stripe(transit.hash)) {
      if (!isDropping()) {
        keepBetter(transit, entry);
      }
    }
  }

  /**
   * A stale value may outlast a refresh that ends after its entry has expired. It then gives way.
   */
  private static <K, V> void keepBetter(Transit<K, V> transit, DetachedEntry<K, V> entry) {
    DetachedEntry<K, V> present = transit.entry;
    if (present == null
        || !entry.times().isStale()
        || (present.times().isStale() && present.times().deadline() < entry.times().deadline())) {
      transit.entry = entry;
    }
  }

  /** Takes a key's entry, and passes its key to {@code taken} before anyone can miss it. */
  @Nullable DetachedEntry<K, V> take(Object key, Consumer<K> taken) {
    int hash = hash(key);
    Stripe<K, V> stripe = stripe(hash);
    synchronized (stripe) {
      Transit<K, V> transit = stripe.find(hash, key);
      DetachedEntry<K, V> entry = transit == null ? null : transit.entry;
      if (transit != null && entry != null) {
        taken.accept(entry.key());
        transit.entry = null;
      }
      return entry;
    }
  }

  @CanIgnoreReturnValue
  @Nullable DetachedEntry<K, V> takeIf(Transit<K, V> transit, Predicate<Transit<K, V>> test) {
    synchronized (stripe(transit.hash)) {
      DetachedEntry<K, V> entry = test.test(transit) ? transit.entry : null;
      if (entry != null) {
        transit.entry = null;
      }
      return isDropping() ? null : entry;
    }
  }

  /** Visits each transit under its stripe's monitor, after any I/O of its that was under way. */
  void forEach(Consumer<Transit<K, V>> action) {
    for (Stripe<K, V> stripe : stripes) {
      List<Transit<K, V>> present;
      synchronized (stripe) {
        present = stripe.all();
      }
      for (Transit<K, V> transit : present) {
        transit.io.lock();
        try {
          synchronized (stripe) {
            action.accept(transit);
          }
        } finally {
          transit.io.unlock();
        }
      }
    }
  }

  long entryCount() {
    long count = 0;
    for (Stripe<K, V> stripe : stripes) {
      synchronized (stripe) {
        for (Transit<K, V> transit : stripe.all()) {
          count += transit.entry == null || transit.entry.times().isStale() ? 0 : 1;
        }
      }
    }
    return count;
  }

  /** Empties the table, and runs a task during which no entry passes it in either direction. */
  void whileDropping(Runnable task) {
    clears.incrementAndGet();
    try {
      checkOpen();
      forEach(transit -> transit.entry = null);
      task.run();
      // A record that was taken before the task must not arrive here after the dropping has ended.
      forEach(transit -> transit.entry = null);
    } finally {
      clears.decrementAndGet();
    }
  }

  /** Takes no more pins or entries, and returns false if a clear may be half done. */
  @CanIgnoreReturnValue
  boolean close() {
    closed = true;
    return clears.get() == 0;
  }

  void checkOpen() {
    if (closed) {
      throw closedException();
    }
  }

  private IllegalStateException closedException() {
    return new IllegalStateException("Cache \"" + cacheName + "\" is closed");
  }

  boolean isClosed() {
    return closed;
  }

  private boolean isDropping() {
    return closed || clears.get() != 0;
  }

  private static int hash(Object key) {
    return key.hashCode() * 0x9E37_79B9;
  }

  private Stripe<K, V> stripe(int hash) {
    return stripes.get(hash >>> (Integer.SIZE - STRIPE_BITS));
  }

  /** A chained hash table, which is nearly always empty, but grows for bulk operations. */
  private static final class Stripe<K, V> {
    private @Nullable Transit<K, V>[] buckets = newBuckets(1);
    private int size;

    @Nullable Transit<K, V> find(int hash, Object key) {
      Transit<K, V> transit = buckets[bucket(hash)];
      while (transit != null && !(transit.hash == hash && isSame(key, transit.key()))) {
        transit = transit.next;
      }
      return transit;
    }

    private static boolean isSame(Object key, Object other) {
      return key == other || key.equals(other);
    }

    Transit<K, V> pin(int hash, Object key) {
      Transit<K, V> transit = find(hash, key);
      if (transit != null) {
        transit.addPin(key);
        return transit;
      }
      if (size > 4 * buckets.length) {
        List<Transit<K, V>> all = all();
        buckets = newBuckets(4 * buckets.length);
        all.forEach(this::link);
      }
      transit = new Transit<>(hash, key);
      link(transit);
      size++;
      return transit;
    }

    private void link(Transit<K, V> transit) {
      transit.next = buckets[bucket(transit.hash)];
      buckets[bucket(transit.hash)] = transit;
    }

    void remove(Transit<K, V> transit) {
      Transit<K, V> before = buckets[bucket(transit.hash)];
      if (before == transit) {
        buckets[bucket(transit.hash)] = transit.next;
      } else {
        while (requireNonNull(before).next != transit) {
          before = before.next;
        }
        before.next = transit.next;
      }
      if (--size == 0 && buckets.length > 1) {
        buckets = newBuckets(1);
      }
    }

    List<Transit<K, V>> all() {
      List<Transit<K, V>> all = new ArrayList<>(size);
      for (Transit<K, V> first : buckets) {
        for (Transit<K, V> transit = first; transit != null; transit = transit.next) {
          all.add(transit);
        }
      }
      return all;
    }

    private int bucket(int hash) {
      return (hash ^ hash >>> 12) & (buckets.length - 1);
    }

    @SuppressWarnings("unchecked") // It holds only this table's transits.
    private static <K, V> @Nullable Transit<K, V>[] newBuckets(int count) {
      return (Transit<K, V>[]) new Transit<?, ?>[count];
    }
  }
}
