package dev.satsuma.cache;

import java.time.Duration;

/** Configurations that differ in their entries, orders or write paths. Each holds 60 entries. */
enum Variant {
  PLAIN,
  EXACT_LRU,
  STRIPED_LRU,
  ADAPTIVE,
  WEIGHTED,
  AFTER_WRITE,
  BOTH_EXPIRIES,
  OWN_EXPIRY,
  WEAK_KEYS,
  SOFT_VALUES;

  CacheBuilder<Object, Object> apply(CacheBuilder<Object, Object> builder) {
    Duration day = Duration.ofDays(1);
    return switch (this) {
      case PLAIN -> builder;
      case EXACT_LRU -> builder.maximumSize(60);
      case STRIPED_LRU -> builder.maximumSize(1000).concurrencyLevel(4);
      case ADAPTIVE -> builder.maximumSize(1000).concurrencyLevel(4).eviction(Eviction.ADAPTIVE);
      case WEIGHTED -> builder.maximumWeight(1000).weigher((key, value) -> value.hashCode() & 3);
      case AFTER_WRITE -> builder.expireAfterWrite(day);
      case BOTH_EXPIRIES -> builder.maximumSize(1000).expireAfterWrite(day).expireAfterAccess(day);
      case OWN_EXPIRY -> builder.expireAfter((key, value) -> day);
      case WEAK_KEYS -> builder.weakKeys();
      case SOFT_VALUES -> builder.softValues().maximumSize(1000);
    };
  }
}
