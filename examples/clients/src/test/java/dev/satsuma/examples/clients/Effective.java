package dev.satsuma.examples.clients;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.configuration.Configuration;
import javax.cache.expiry.ExpiryPolicy;
import org.cache2k.operation.CacheControl;
import org.ehcache.config.ResourceType;
import org.ehcache.config.SizedResourcePool;
import org.ehcache.config.units.MemoryUnit;

/**
 * What a live cache does, in terms that all four providers share. Lifetimes are in milliseconds.
 *
 * @param entries the capacity, which is in bytes if the cache is bounded in bytes
 * @param afterRead the lifetime that a read gives an entry, or {@link #NONE}
 */
record Effective(long entries, long afterCreate, long afterRead, boolean copies, String flags) {
  /** No bound, no end of life, or no change to it. */
  static final long NONE = Long.MAX_VALUE;

  static Effective ofSatsuma(Cache<Object, Object> cache) {
    SatsumaConfiguration<?, ?> c = configuration(cache, SatsumaConfiguration.class);
    return of(
        cache,
        requireNonNullElse(c.getMaximumSize(), requireNonNullElse(c.getMaximumBytes(), NONE)),
        millis(c.getExpireAfterWrite()),
        millis(c.getExpireAfterAccess()),
        c.getExpiryPolicyFactory().create());
  }

  static Effective ofCaffeine(Cache<Object, Object> cache) {
    CaffeineConfiguration<?, ?> c = configuration(cache, CaffeineConfiguration.class);
    return of(
        cache,
        c.getMaximumSize().orElse(NONE),
        millis(c.getExpireAfterWrite()),
        millis(c.getExpireAfterAccess()),
        c.getExpiryPolicyFactory().create());
  }

  @SuppressWarnings("unchecked") // A class literal cannot carry type arguments.
  static Effective ofEhcache(Cache<Object, Object> cache) {
    org.ehcache.Cache<Object, Object> inner = cache.unwrap(org.ehcache.Cache.class);
    var c = inner.getRuntimeConfiguration();
    var pools = c.getResourcePools();
    SizedResourcePool lowest =
        requireNonNullElse(
            pools.getPoolForResource(ResourceType.Core.OFFHEAP),
            pools.getPoolForResource(ResourceType.Core.HEAP));
    return new Effective(
        lowest.getUnit() instanceof MemoryUnit unit
            ? unit.toBytes(lowest.getSize())
            : lowest.getSize(),
        millis(c.getExpiryPolicy().getExpiryForCreation("key", "value")),
        millis(c.getExpiryPolicy().getExpiryForAccess("key", () -> "value")),
        copies(cache),
        flags(cache));
  }

  static Effective ofCache2k(Cache<Object, Object> cache) {
    org.cache2k.Cache<?, ?> inner = cache.unwrap(org.cache2k.Cache.class);
    CacheControl control = CacheControl.of(inner);
    return new Effective(
        control.getEntryCapacity(),
        control.getExpiryAfterWriteTicks(),
        NONE,
        copies(cache),
        flags(cache));
  }

  private static Effective of(
      Cache<Object, Object> cache, long entries, long write, long access, ExpiryPolicy policy) {
    return new Effective(
        entries,
        Math.min(Math.min(write, access), millis(policy.getExpiryForCreation())),
        Math.min(access, millis(policy.getExpiryForAccess())),
        copies(cache),
        flags(cache));
  }

  private static boolean copies(Cache<Object, Object> cache) {
    List<String> value = new ArrayList<>();
    cache.put("key", value);
    value.add("a later change");
    return !value.equals(requireNonNull(cache.get("key")));
  }

  private static String flags(Cache<Object, Object> cache) {
    Configuration<?, ?> c = configuration(cache, Configuration.class);
    return (hasBean(cache, "CacheStatistics") ? "statistics " : "")
        + (hasBean(cache, "CacheConfiguration") ? "management " : "")
        + (cache.get("absent") != null ? "readThrough " : "")
        + c.getKeyType().getName()
        + " to "
        + c.getValueType().getName();
  }

  private static boolean hasBean(Cache<?, ?> cache, String type) {
    return ManagementFactory.getPlatformMBeanServer().queryNames(null, null).stream()
        .anyMatch(
            bean ->
                bean.getDomain().equals("javax.cache")
                    && type.equals(bean.getKeyProperty("type"))
                    && cache.getName().equals(bean.getKeyProperty("Cache")));
  }

  @SuppressWarnings("unchecked") // As above.
  private static <C> C configuration(Cache<Object, Object> cache, Class<C> type) {
    return type.cast(cache.getConfiguration((Class<Configuration<Object, Object>>) type));
  }

  private static long millis(Duration duration) {
    return duration == null || duration.toDays() > 36_500 ? NONE : duration.toMillis();
  }

  private static long millis(OptionalLong nanos) {
    return nanos.isPresent() ? TimeUnit.NANOSECONDS.toMillis(nanos.getAsLong()) : NONE;
  }

  private static long millis(javax.cache.expiry.Duration duration) {
    return duration == null ? NONE : duration.getAdjustedTime(0);
  }
}
