package dev.satsuma.cache;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Each way of changing the key "k" that applies whether or not it is present. */
enum Mutation {
  INVALIDATE,
  INVALIDATE_SOME,
  INVALIDATE_ALL,
  CLEAR,
  REMOVE_FROM_KEY_SET,
  COMPUTE_NOTHING,
  PUT,
  PUT_WITH_LIFETIME,
  PUT_ALL,
  COMPUTE,
  MERGE;

  /** Returns the value that the key is left with. */
  String apply(Cache<String, String> cache) {
    switch (this) {
      case INVALIDATE -> cache.invalidate("k");
      case INVALIDATE_SOME -> cache.invalidateAll(List.of("k"));
      case INVALIDATE_ALL -> cache.invalidateAll();
      case CLEAR -> cache.asMap().clear();
      case REMOVE_FROM_KEY_SET -> cache.asMap().keySet().removeAll(Set.of("k"));
      case COMPUTE_NOTHING -> cache.asMap().compute("k", (key, old) -> null);
      case PUT -> cache.put("k", "written");
      case PUT_WITH_LIFETIME -> cache.put("k", "written", Duration.ofDays(1));
      case PUT_ALL -> cache.putAll(Map.of("k", "written"));
      case COMPUTE -> cache.asMap().compute("k", (key, old) -> "written");
      case MERGE -> cache.asMap().merge("k", "written", (old, given) -> given);
    }
    return compareTo(PUT) < 0 ? null : "written";
  }
}
