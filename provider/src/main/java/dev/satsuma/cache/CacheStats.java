package dev.satsuma.cache;

import dev.satsuma.cache.internal.Checks;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A cache's statistics at one moment. Counts saturate rather than overflow.
 *
 * <p>Every lookup is one hit or one miss. A caller that waits for another's load counts a miss and
 * no load. A bulk load is one load. Evictions are removals for size, expiry or collection.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public final class CacheStats {
  private final long hitCount;
  private final long missCount;
  private final long loadSuccessCount;
  private final long loadExceptionCount;
  private final long totalLoadTime;
  private final long evictionCount;
  private final long staleHitCount;

  /** Takes the counts of a cache that has given no stale answer. None may be negative. */
  public CacheStats(
      long hitCount,
      long missCount,
      long loadSuccessCount,
      long loadExceptionCount,
      long totalLoadTime,
      long evictionCount) {
    this(
        hitCount, missCount, loadSuccessCount, loadExceptionCount, totalLoadTime, evictionCount, 0);
  }

  /** Takes the counts, none of which may be negative. */
  public CacheStats(
      long hitCount,
      long missCount,
      long loadSuccessCount,
      long loadExceptionCount,
      long totalLoadTime,
      long evictionCount,
      long staleHitCount) {
    this.hitCount = Checks.notNegative(hitCount, "hitCount");
    this.missCount = Checks.notNegative(missCount, "missCount");
    this.loadSuccessCount = Checks.notNegative(loadSuccessCount, "loadSuccessCount");
    this.loadExceptionCount = Checks.notNegative(loadExceptionCount, "loadExceptionCount");
    this.totalLoadTime = Checks.notNegative(totalLoadTime, "totalLoadTime");
    this.evictionCount = Checks.notNegative(evictionCount, "evictionCount");
    this.staleHitCount = Checks.notNegative(staleHitCount, "staleHitCount");
  }

  /** Returns hits plus misses. */
  public long requestCount() {
    return sum(hitCount, missCount);
  }

  /** Returns the number of lookups that found a value. */
  public long hitCount() {
    return hitCount;
  }

  /** Returns the share of lookups that hit, or 1 if there were none. */
  public double hitRate() {
    return requestCount() == 0 ? 1 : (double) hitCount / requestCount();
  }

  /** Returns the number of lookups that found no value. */
  public long missCount() {
    return missCount;
  }

  /** Returns the share of lookups that missed, or 0 if there were none. */
  public double missRate() {
    return ratio(missCount, requestCount());
  }

  /** Returns the number of loads and refreshes, successful or not. */
  public long loadCount() {
    return sum(loadSuccessCount, loadExceptionCount);
  }

  /** Returns the number of loads that gave a value. */
  public long loadSuccessCount() {
    return loadSuccessCount;
  }

  /** Returns the number of loads that threw, timed out or gave null. */
  public long loadExceptionCount() {
    return loadExceptionCount;
  }

  /** Returns the share of loads that failed, or 0 if there were none. */
  public double loadExceptionRate() {
    return ratio(loadExceptionCount, loadCount());
  }

  /** Returns the nanoseconds spent loading, by the system's clock rather than the ticker. */
  public long totalLoadTime() {
    return totalLoadTime;
  }

  /** Returns the mean nanoseconds of a load, or 0 if there were none. */
  public double averageLoadPenalty() {
    return ratio(totalLoadTime, loadCount());
  }

  /** Returns the number of entries that the cache removed of its own accord. */
  public long evictionCount() {
    return evictionCount;
  }

  /**
   * Returns the number of lookups that were answered with an expired value, under {@link
   * CacheBuilder#staleIfError}. Each is counted as a miss too.
   */
  public long staleHitCount() {
    return staleHitCount;
  }

  /** Returns the sum of each count. */
  public CacheStats plus(CacheStats other) {
    return new CacheStats(
        sum(hitCount, other.hitCount),
        sum(missCount, other.missCount),
        sum(loadSuccessCount, other.loadSuccessCount),
        sum(loadExceptionCount, other.loadExceptionCount),
        sum(totalLoadTime, other.totalLoadTime),
        sum(evictionCount, other.evictionCount),
        sum(staleHitCount, other.staleHitCount));
  }

  /** Returns the difference of each count, or zero where that would be negative. */
  public CacheStats minus(CacheStats other) {
    return new CacheStats(
        Math.max(0, hitCount - other.hitCount),
        Math.max(0, missCount - other.missCount),
        Math.max(0, loadSuccessCount - other.loadSuccessCount),
        Math.max(0, loadExceptionCount - other.loadExceptionCount),
        Math.max(0, totalLoadTime - other.totalLoadTime),
        Math.max(0, evictionCount - other.evictionCount),
        Math.max(0, staleHitCount - other.staleHitCount));
  }

  private static long sum(long a, long b) {
    return a + b < 0 ? Long.MAX_VALUE : a + b;
  }

  private static double ratio(long part, long whole) {
    return whole == 0 ? 0 : (double) part / whole;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CacheStats that
        && hitCount == that.hitCount
        && missCount == that.missCount
        && loadSuccessCount == that.loadSuccessCount
        && loadExceptionCount == that.loadExceptionCount
        && totalLoadTime == that.totalLoadTime
        && evictionCount == that.evictionCount
        && staleHitCount == that.staleHitCount;
  }

  @Override
  public int hashCode() {
    return Objects.hash(
        hitCount,
        missCount,
        loadSuccessCount,
        loadExceptionCount,
        totalLoadTime,
        evictionCount,
        staleHitCount);
  }

  @Override
  public String toString() {
    StringJoiner text =
        new StringJoiner(", ", "CacheStats{", "}")
            .add("hitCount=" + hitCount)
            .add("missCount=" + missCount)
            .add("loadSuccessCount=" + loadSuccessCount)
            .add("loadExceptionCount=" + loadExceptionCount)
            .add("totalLoadTime=" + totalLoadTime)
            .add("evictionCount=" + evictionCount);
    if (staleHitCount > 0) {
      text.add("staleHitCount=" + staleHitCount);
    }
    return text.toString();
  }
}
