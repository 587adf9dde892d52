package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.jcache.internal.settings.HeapBudget.LOWER_TIERS;

import dev.satsuma.cache.internal.spec.ByteSizes;
import java.util.Collection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What Ehcache 2 or 3 was told of one cache's tiers, and the bound that follows from it. A tier
 * that the cache lacks is null.
 *
 * @param persistent whether the disk tier outlives the process
 */
record Tiers(
    @Nullable Capacity heap,
    @Nullable Capacity offHeap,
    @Nullable Capacity disk,
    boolean persistent) {

  /** How much a tier holds. */
  sealed interface Capacity {}

  record Entries(long count) implements Capacity {}

  record Bytes(long count) implements Capacity {}

  /** A part of the heap that a file sets aside for all of its caches. */
  record Pooled(HeapBudget pool) implements Capacity {}

  record Unlimited() implements Capacity {}

  /** Bounds caches that open together, so that each warning gives the capacity that results. */
  static void applyAll(Collection<Translation> caches) {
    long ceiling =
        LOWER_TIERS.ceiling(
            caches.stream()
                .map(Translation::tiers)
                .filter(Objects::nonNull)
                .filter(Tiers::exceedsHeapTier)
                .mapToLong(Tiers::lowestBytes));
    for (Translation cache : caches) {
      Tiers tiers = cache.tiers();
      if (tiers != null) {
        tiers.applyTo(cache, ceiling);
      }
    }
  }

  boolean hasLowerTier() {
    return offHeap != null || disk != null;
  }

  /** In Ehcache the lowest tier holds every entry, so its capacity is the cache's. */
  private void applyTo(Translation cache, long ceiling) {
    String subject = disk != null ? "a disk tier" : "an off-heap tier";
    String restart = persistent ? ", and no entry survives a restart" : "";
    if (exceedsHeapTier()) {
      long granted = Math.min(lowestBytes(), ceiling);
      cache.set(MAXIMUM_BYTES, new HeapBudget.Share(LOWER_TIERS, lowestBytes(), granted));
      cache.note(
          subject,
          "the cache holds up to %s on the heap instead (less if more such caches open, as together they stay within %s, a quarter of the heap)%s"
              .formatted(rounded(granted), rounded(LOWER_TIERS.total()), restart));
    } else if (heap instanceof Entries entries) {
      cache.set(MAXIMUM_SIZE, entries.count());
      if (hasLowerTier()) {
        cache.note(
            subject, "the cache holds " + entries.count() + " entries on the heap" + restart);
      }
    } else if (heap instanceof Bytes bytes) {
      cache.set(MAXIMUM_BYTES, bytes.count());
    } else if (heap instanceof Pooled pooled) {
      HeapBudget pool = pooled.pool();
      cache.set(MAXIMUM_BYTES, new HeapBudget.Share(pool, pool.total(), pool.total()));
    }
  }

  /** Ehcache 2 allows a disk tier of fewer entries than the heap's, which adds nothing. */
  private boolean exceedsHeapTier() {
    return hasLowerTier()
        && !(offHeap == null
            && disk instanceof Entries onDisk
            && heap instanceof Entries onHeap
            && onDisk.count() <= onHeap.count());
  }

  /** A number of entries that fits on a disk says nothing of what fits on the heap. */
  private long lowestBytes() {
    Capacity lowest = disk != null ? disk : offHeap;
    return lowest instanceof Bytes bytes ? bytes.count() : Long.MAX_VALUE;
  }

  private static String rounded(long bytes) {
    long unit = bytes >= 10 << 20 ? 1 << 20 : bytes >= 10 << 10 ? 1 << 10 : 1;
    return ByteSizes.format(bytes / unit * unit);
  }
}
