package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.expiry.Backoff;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How a cache refreshes. A cache that can refresh has at least one of the two loaders.
 *
 * @param reloader gives a new value for a key and its old value
 * @param bulkReloader gives new values for several keys
 * @param batchSize the most keys for one call of {@code bulkReloader}; 1 not to gather keys
 * @param placement where a refresh runs that a blocking call has started
 * @param onMissing what becomes of an entry whose source has no value
 */
public record RefreshPolicy<K, V>(
    @Nullable Loader<Map.Entry<K, V>, V> reloader,
    @Nullable Loader<Set<K>, Map<K, V>> bulkReloader,
    int batchSize,
    Backoff backoff,
    Placement placement,
    OnMissing onMissing) {

  /** Where a refresh runs. */
  public enum Placement {
    CALLER,
    EXECUTOR
  }

  /** What a refresh does when it finds no value. */
  public enum OnMissing {
    /** It counts as a failure. */
    KEEP,
    REMOVE
  }
}
