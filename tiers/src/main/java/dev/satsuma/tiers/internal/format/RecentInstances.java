package dev.satsuma.tiers.internal.format;

import java.lang.ref.WeakReference;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The values that last left the heap of a cache that stores by reference. While the application
 * still has one, a read returns that instance in place of a copy.
 */
final class RecentInstances<K, V> {
  private static final int CAPACITY = 1024;

  /** The start is random, so that the numbers in an earlier run's records find nothing. */
  private final AtomicLong numbers = new AtomicLong(ThreadLocalRandom.current().nextLong());

  private final AtomicReferenceArray<@Nullable Instance<K, V>> ring =
      new AtomicReferenceArray<>(CAPACITY);

  /** Weak, since nobody can miss an instance that nobody has. */
  private static final class Instance<K, V> extends WeakReference<V> {
    final long number;
    final @Nullable K key;

    Instance(long number, @Nullable K key, V value) {
      super(value);
      this.number = number;
      this.key = key;
    }
  }

  /** Returns the number by which a value is found, and its key if that is given. */
  long remember(@Nullable K key, V value) {
    long number = numbers.incrementAndGet();
    ring.setRelease(slot(number), new Instance<>(number, key, value));
    return number;
  }

  @Nullable K key(long number) {
    Instance<K, V> instance = find(number);
    return instance == null ? null : instance.key;
  }

  @Nullable V value(long number) {
    Instance<K, V> instance = find(number);
    return instance == null ? null : instance.get();
  }

  private @Nullable Instance<K, V> find(long number) {
    Instance<K, V> instance = ring.get(slot(number));
    return instance != null && instance.number == number ? instance : null;
  }

  private static int slot(long number) {
    return (int) number & (CAPACITY - 1);
  }
}
