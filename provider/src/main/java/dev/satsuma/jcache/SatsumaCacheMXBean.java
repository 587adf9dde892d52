package dev.satsuma.jcache;

import java.io.IOException;
import java.util.Map;

/**
 * What the standard's two MXBeans leave out. It is registered while a cache has statistics or
 * management on, as {@code dev.satsuma:type=Cache,CacheManager=<URI>,Cache=<name>}. Counts and
 * times need statistics, and are cleared with them.
 *
 * <p>Later releases may add methods to this interface; it is not meant to be implemented.
 */
public interface SatsumaCacheMXBean {
  /** Returns the number of entries held in this process. */
  long getSize();

  /**
   * Returns the total weight of those entries: their bytes under {@code maximumBytes}, and
   * otherwise their number unless there is a weigher.
   */
  long getWeight();

  /** Returns the maximum size, weight or bytes, or -1 if the cache is unbounded. */
  long getMaximum();

  /** Changes the maximum size, weight or bytes of a bounded cache, and evicts down to it. */
  void setMaximum(long maximum);

  /** Returns the effective settings as a spec, without passwords. */
  String getSettings();

  /** Returns the calls of the loader that gave a result. */
  long getLoadSuccessCount();

  /** Returns the calls of the loader that threw, timed out or gave null. */
  long getLoadFailureCount();

  /** Returns the reads that got an expired value under {@code staleIfError}. Each is a miss too. */
  default long getStaleHitCount() {
    return 0;
  }

  /** Returns the microseconds spent in the loader. */
  long getTotalLoadTime();

  /** Returns the mean microseconds of a call of the loader. */
  float getAverageLoadTime();

  /** Returns the entries evicted to keep the bound. */
  long getSizeEvictionCount();

  /** Returns the entries removed because they had expired. */
  long getExpiredCount();

  /** Returns the entries whose key or value the garbage collector took. */
  long getCollectedCount();

  /**
   * Returns whose the cache is, which its JMX name does not say: the application's name on a
   * Jakarta EE server, and otherwise what the manager's class loader calls itself.
   */
  default String getApplication() {
    return "";
  }

  /**
   * Returns {@code LOCAL} for a cache that is not shared. A shared one is {@code CONNECTED} to all
   * its servers, {@code DISCONNECTED} from one, or {@code BYPASSING} one.
   */
  default String getSharedState() {
    return "LOCAL";
  }

  /** Returns the reads of a shared cache that found this node's near copy. */
  default long getNearHitCount() {
    return 0;
  }

  /** Returns the reads of a shared cache that found the entry on its server. */
  default long getFarHitCount() {
    return 0;
  }

  /** Returns the requests that the server refused or did not answer, or that bypassed it. */
  default long getSharedFailureCount() {
    return 0;
  }

  /** Returns how often this node met an entry of a shared cache that it cannot decode. */
  default long getUnreadableCount() {
    return 0;
  }

  /**
   * Returns what {@link dev.satsuma.cache.Policy#estimatedHitRate} does, or -1 if it has no answer.
   *
   * @param eviction {@code lru} or {@code adaptive}, in any case
   */
  default double estimatedHitRate(long maximum, String eviction) {
    return -1;
  }

  /**
   * Returns the estimated hit rates, from 0 to 1, at a quarter, half, once, twice and four times
   * the bound, under names such as {@code maximum=2000, eviction=lru}. It is empty without the
   * option {@code sizing}, and until the cache has seen enough.
   */
  default Map<String, Double> getEstimatedHitRates() {
    return Map.of();
  }

  /** Returns one sentence on what to do about the bound, or on why there is no estimate. */
  default String getSizingAdvice() {
    return "";
  }

  /** Returns the {@linkplain ReportingCacheManager#report page} on all of the manager's caches. */
  default String report() {
    throw new UnsupportedOperationException();
  }

  /**
   * Writes that page in the temporary directory, and returns the path of the file. The caller
   * cannot choose it, so that access to JMX gives no means to overwrite files. A later call for the
   * same manager removes the earlier file.
   */
  default String writeReport() throws IOException {
    throw new UnsupportedOperationException();
  }
}
