package dev.satsuma.spring;

import dev.satsuma.cache.CacheStats;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;

/** One cache's meters, with the names and tags that Spring Boot gives those of other caches. */
final class CacheMetrics extends CacheMeterBinder<SpringCache> {
  private final SpringCache cache;

  CacheMetrics(SpringCache cache, String managerName) {
    super(cache, cache.getName(), Tags.of("name", cache.getName(), "cache.manager", managerName));
    this.cache = cache;
  }

  /** A registry may publish once more after the context has closed the cache. */
  private static long read(SpringCache cache, ToLongFunction<CacheStats> count) {
    return cache.getNativeCache().isClosed()
        ? 0
        : count.applyAsLong(cache.getNativeCache().stats());
  }

  @Override
  protected Long size() {
    return cache.getNativeCache().isClosed() ? 0 : cache.getNativeCache().size();
  }

  @Override
  protected long hitCount() {
    return read(cache, CacheStats::hitCount);
  }

  @Override
  protected Long missCount() {
    return read(cache, CacheStats::missCount);
  }

  @Override
  protected Long evictionCount() {
    return read(cache, CacheStats::evictionCount);
  }

  @Override
  protected long putCount() {
    return cache.putCount() + read(cache, CacheStats::loadSuccessCount);
  }

  @Override
  protected void bindImplementationSpecificMetrics(MeterRegistry registry) {
    bindLoads(registry, "success", CacheStats::loadSuccessCount);
    bindLoads(registry, "failure", CacheStats::loadExceptionCount);
    FunctionTimer.builder(
            "cache.load.time",
            cache,
            it -> read(it, CacheStats::loadCount),
            it -> read(it, CacheStats::totalLoadTime),
            TimeUnit.NANOSECONDS)
        .tags(getTagsWithCacheName())
        .description("The time spent loading values")
        .register(registry);
  }

  private void bindLoads(MeterRegistry registry, String result, ToLongFunction<CacheStats> count) {
    FunctionCounter.builder("cache.load", cache, it -> read(it, count))
        .tags(getTagsWithCacheName())
        .tag("result", result)
        .description("The number of loads that have ended")
        .register(registry);
  }
}
