package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.EVICTION;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Collectors;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Reads the bounds and lifetimes out of another provider's configuration class, which an
 * application may still pass to {@code createCache}. Those providers are no dependencies, so their
 * methods are called by name.
 */
final class ForeignConfigurations {
  private static final String CAFFEINE =
      "com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration";
  private static final String EHCACHE = "org.ehcache.jsr107.Eh107Configuration";
  private static final String INSTEAD =
      "only its standard options apply, and no bound or lifetime of its own;"
          + " use SatsumaConfiguration or settings";
  private static final Set<String> STANDARD_METHODS =
      Arrays.stream(MutableConfiguration.class.getMethods())
          .map(Method::getName)
          .collect(Collectors.toUnmodifiableSet());

  private final Configuration<?, ?> given;
  private final ClassLoader loader;
  private final Translation cache = new Translation();

  private ForeignConfigurations(Configuration<?, ?> given, ClassLoader loader) {
    this.loader = loader;
    this.given = given;
  }

  /** Returns what a configuration says beyond the standard's options and Satsuma's. */
  static Translation translate(Configuration<?, ?> given, ClassLoader loader) {
    ForeignConfigurations reader = new ForeignConfigurations(given, loader);
    String type = given.getClass().getName();
    try {
      if (type.equals(CAFFEINE)) {
        reader.readCaffeine();
      } else if (type.startsWith("org.ehcache.jsr107.")) {
        reader.readEhcache();
      } else if (!(given instanceof SatsumaConfiguration) && hasOwnOptions(given.getClass())) {
        reader.cache.note(type, INSTEAD);
      }
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      reader.cache.note("this version of " + type, INSTEAD + " (" + e + ")");
    }
    return reader.cache;
  }

  private static boolean hasOwnOptions(Class<?> type) {
    return Arrays.stream(type.getMethods())
        .filter(method -> !Modifier.isStatic(method.getModifiers()))
        .map(Method::getName)
        .anyMatch(name -> name.matches("(get|is)[A-Z].*") && !STANDARD_METHODS.contains(name));
  }

  private void readCaffeine() throws ReflectiveOperationException {
    caffeineLong("getMaximumSize").ifPresent(size -> cache.set(MAXIMUM_SIZE, size));
    caffeineLong("getMaximumWeight").ifPresent(weight -> cache.set(MAXIMUM_WEIGHT, weight));
    cache.replaceWeightWithoutWeigher();
    if (cache.spec().isBounded()) {
      cache.set(EVICTION, Eviction.ADAPTIVE);
    }
    caffeineDuration("getExpireAfterWrite", EXPIRE_AFTER_WRITE);
    caffeineDuration("getExpireAfterAccess", EXPIRE_AFTER_ACCESS);
    caffeineDuration("getRefreshAfterWrite", REFRESH_AFTER_WRITE);
    if (((Optional<?>) call(given, CAFFEINE, "getExpiryFactory")).isPresent()) {
      cache.note("Caffeine's Expiry", "only the other lifetimes apply");
    }
  }

  private OptionalLong caffeineLong(String getter) throws ReflectiveOperationException {
    return (OptionalLong) call(given, CAFFEINE, getter);
  }

  private void caffeineDuration(String getter, Option option) throws ReflectiveOperationException {
    caffeineLong(getter).ifPresent(nanos -> cache.set(option, Duration.ofNanos(nanos)));
  }

  private void readEhcache() throws ReflectiveOperationException {
    String api = "org.ehcache.config.CacheConfiguration";
    Object inner = ehcacheConfiguration(load(api));
    Tiers tiers = ehcacheTiers(call(inner, api, "getResourcePools"));
    cache.setTiers(tiers);
    Tiers.applyAll(List.of(cache), loader, Optional::empty);
    if (tiers.hasLowerTier()) {
      cache.set(STORE_BY_VALUE, true);
    }
    readEhcacheExpiry(call(inner, api, "getExpiryPolicy"));
    for (Object service : (Collection<?>) call(inner, api, "getServiceConfigurations")) {
      cache.note(service.getClass().getSimpleName(), "it is ignored");
    }
  }

  private Object ehcacheConfiguration(Class<?> api) throws ReflectiveOperationException {
    if (load(EHCACHE).isInstance(given)) {
      return call(given, EHCACHE, "unwrap", api);
    }
    // What fromEhcacheCacheConfiguration returns has no public way to what it wraps.
    Method getter = given.getClass().getDeclaredMethod("getCacheConfiguration");
    getter.setAccessible(true);
    return requireNonNull(getter.invoke(given));
  }

  private Tiers ehcacheTiers(Object pools) throws ReflectiveOperationException {
    String api = "org.ehcache.config.ResourcePools";
    String sized = "org.ehcache.config.SizedResourcePool";
    Map<String, Tiers.Capacity> capacities = new HashMap<>();
    boolean persistent = false;
    for (Object type : (Set<?>) call(pools, api, "getResourceTypeSet")) {
      Object pool = call(pools, api, "getPoolForResource", type);
      long size = (Long) call(pool, sized, "getSize");
      String unit = call(pool, sized, "getUnit").toString();
      capacities.put(type.toString().toLowerCase(Locale.ROOT), Ehcache3Xml.capacity(size, unit));
      persistent |= (Boolean) call(pool, sized, "isPersistent");
    }
    return new Tiers(
        capacities.get("heap"), capacities.get("offheap"), capacities.get("disk"), persistent);
  }

  /** Ehcache's own fixed policies ignore the key and value; any other is the application's code. */
  private void readEhcacheExpiry(Object policy) throws ReflectiveOperationException {
    String api = "org.ehcache.expiry.ExpiryPolicy";
    String kind = policy.getClass().getName();
    if (kind.matches("org\\.ehcache\\..*\\$TimeTo(Live|Idle)ExpiryPolicy")) {
      Object lifetime = call(policy, api, "getExpiryForCreation", "", "");
      cache.set(kind.contains("Live") ? EXPIRE_AFTER_WRITE : EXPIRE_AFTER_ACCESS, lifetime);
    } else if (!policy.equals(load(api).getField("NO_EXPIRY").get(null))) {
      cache.note("an Ehcache expiry policy other than a time to live or idle", "it is ignored");
    }
  }

  /** Calls a method through the public type that declares it. */
  private Object call(Object target, String type, String name, @Nullable Object... arguments)
      throws ReflectiveOperationException {
    for (Method method : load(type).getMethods()) {
      if (method.getName().equals(name) && method.getParameterCount() == arguments.length) {
        return requireNonNull(method.invoke(target, arguments));
      }
    }
    throw new NoSuchMethodException(type + "." + name);
  }

  private Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name, false, given.getClass().getClassLoader());
  }
}
