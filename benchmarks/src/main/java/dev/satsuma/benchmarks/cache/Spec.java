package dev.satsuma.benchmarks.cache;

import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What every contender is asked to be.
 *
 * @param lifetime how long an entry lives from its creation, or null for ever
 */
public record Spec<K, V>(
    Class<K> keyType,
    Class<V> valueType,
    int maximumSize,
    @Nullable Duration lifetime,
    Set<Feature> features) {

  /** What is off unless asked for. */
  public enum Feature {
    /** Ehcache's own API has no switch for them. */
    STATISTICS,
    /** Satsuma's option of that name, through JCache only. */
    SIZING,
    /** Through JCache only. */
    BY_VALUE,
    /** Through native APIs only: evict before a put returns, so that none borrows extra room. */
    STRICT_BOUND
  }

  /** Returns a cache that is eternal, stores by reference and keeps no statistics. */
  public static <K, V> Spec<K, V> bounded(Class<K> keyType, Class<V> valueType, int maximumSize) {
    return new Spec<>(keyType, valueType, maximumSize, null, Set.of());
  }

  public Spec<K, V> expiringAfter(Duration lifetime) {
    return new Spec<>(keyType, valueType, maximumSize, lifetime, features);
  }

  public Spec<K, V> with(Feature feature) {
    Set<Feature> more = EnumSet.of(feature);
    more.addAll(features);
    return new Spec<>(keyType, valueType, maximumSize, lifetime, more);
  }

  boolean has(Feature feature) {
    return features.contains(feature);
  }
}
