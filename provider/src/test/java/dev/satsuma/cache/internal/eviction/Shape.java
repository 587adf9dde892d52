package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;

/** Ways to come by an empty cache for some number of entries, which should all evict alike. */
enum Shape {
  PLAIN,
  SEGMENTED,
  WEIGHTED,
  SHRUNK;

  Cache<Integer, Integer> build(Eviction eviction, int entries) {
    CacheBuilder<Object, Object> builder = CacheBuilder.newBuilder().eviction(eviction);
    return switch (this) {
      case PLAIN -> builder.maximumSize(entries).build();
      case SEGMENTED -> builder.maximumSize(entries).concurrencyLevel(16).build();
      case WEIGHTED ->
          builder.maximumWeight((long) entries << 30).weigher((key, value) -> 1 << 30).build();
      case SHRUNK -> {
        Cache<Integer, Integer> cache = builder.maximumSize(30_000).build();
        Traces.replay(cache, Traces.loop(-30_000, 30_000, 1));
        cache.policy().setMaximum(entries);
        cache.invalidateAll();
        yield cache;
      }
    };
  }
}
