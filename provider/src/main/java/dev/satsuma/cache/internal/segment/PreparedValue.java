package dev.satsuma.cache.internal.segment;

/**
 * A value with all that user code has to say about it, so that storing it runs none.
 *
 * @param given whether the caller gave the lifetime, rather than the cache's rule
 */
public record PreparedValue<V>(V value, int weight, long lifetime, boolean given) {
  /** Returns whether the value expires as soon as it is stored. */
  public boolean hasNoLifetime() {
    return lifetime == 0;
  }
}
