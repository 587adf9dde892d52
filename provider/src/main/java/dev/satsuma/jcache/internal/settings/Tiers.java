package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.DISK;
import static dev.satsuma.cache.internal.spec.Option.DISK_DIRECTORY;
import static dev.satsuma.cache.internal.spec.Option.DISK_PERSISTENT;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.OFF_HEAP;
import static dev.satsuma.jcache.internal.settings.HeapBudget.LOWER_TIERS;

import dev.satsuma.cache.internal.spec.ByteSizes;
import dev.satsuma.jcache.internal.store.TieredStoreFactory;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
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
  private static final long UNSIZED_TIER = 1L << 30;

  /** How much a tier holds. */
  sealed interface Capacity {}

  record Entries(long count) implements Capacity {}

  record Bytes(long count) implements Capacity {}

  /** A part of the heap that a file sets aside for all of its caches. */
  record Pooled(HeapBudget pool) implements Capacity {}

  record Unlimited() implements Capacity {}

  /**
   * Gives caches their tiers if {@code satsuma-tiers} is there, and otherwise bounds on the heap.
   *
   * @param directory gives the place for disk tiers. It is asked only if one is to be used, since
   *     it may hold a placeholder that has no value.
   */
  static void applyAll(
      Collection<Translation> caches, ClassLoader loader, Supplier<Optional<String>> directory) {
    if (caches.stream().map(Translation::tiers).noneMatch(t -> t != null && t.hasLowerTier())
        || TieredStoreFactory.find(loader).isEmpty()) {
      applyAllOnHeap(caches);
      return;
    }
    for (Translation cache : caches) {
      Tiers tiers = cache.tiers();
      if (tiers != null) {
        tiers.applyHeapTo(cache);
        tiers.applyLowerTiersTo(cache, directory);
      }
    }
  }

  private void applyLowerTiersTo(Translation cache, Supplier<Optional<String>> directory) {
    if (offHeap != null) {
      cache.set(OFF_HEAP, tierBytes(offHeap, "an off-heap tier", cache));
    }
    if (disk != null) {
      cache.set(DISK, tierBytes(disk, "a disk tier", cache));
      directory.get().ifPresent(path -> cache.parse(DISK_DIRECTORY, path));
      if (persistent && cache.spec().has(DISK_DIRECTORY)) {
        cache.set(DISK_PERSISTENT, true);
      } else if (persistent) {
        cache.note("a persistent disk tier with no directory", "no entry survives a restart");
      }
    }
  }

  private static long tierBytes(Capacity capacity, String tier, Translation cache) {
    if (capacity instanceof Bytes bytes) {
      return Math.max(bytes.count(), ByteSizes.SMALLEST_TIER);
    }
    cache.note(tier + " with no size in bytes", "it holds " + ByteSizes.format(UNSIZED_TIER));
    return UNSIZED_TIER;
  }

  /** Bounds caches that open together, so that each warning gives the capacity that results. */
  private static void applyAllOnHeap(Collection<Translation> caches) {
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
    String restart =
        (persistent ? ", and no entry survives a restart" : "")
            + "; to have the tier, add the dependency dev.satsuma:satsuma-tiers";
    if (exceedsHeapTier()) {
      long granted = Math.min(lowestBytes(), ceiling);
      cache.set(MAXIMUM_BYTES, new HeapBudget.Share(LOWER_TIERS, lowestBytes(), granted));
      cache.note(
          subject,
          "the cache holds up to %s on the heap instead (less if more such caches open, as together they stay within %s, a quarter of the heap)%s"
              .formatted(rounded(granted), rounded(LOWER_TIERS.total()), restart));
      return;
    }
    applyHeapTo(cache);
    if (hasLowerTier() && heap instanceof Entries entries) {
      cache.note(subject, "the cache holds " + entries.count() + " entries on the heap" + restart);
    }
  }

  private void applyHeapTo(Translation cache) {
    if (heap instanceof Entries entries) {
      cache.set(MAXIMUM_SIZE, entries.count());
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
