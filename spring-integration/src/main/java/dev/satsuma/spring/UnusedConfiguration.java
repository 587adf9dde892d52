package dev.satsuma.spring;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Warns of what an application has set up for one of Boot's own cache managers. Satsuma takes that
 * manager's place, so a bound or lifetime stated there is lost. Backing off would lose it too, as
 * Boot prefers JCache to those managers once it finds a provider.
 */
final class UnusedConfiguration {
  private static final Logger LOG = System.getLogger("dev.satsuma.spring");

  private record Kind(String cacheType, List<String> beanTypes, List<String> properties) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind(
              "caffeine",
              List.of(
                  "com.github.benmanes.caffeine.cache.Caffeine",
                  "com.github.benmanes.caffeine.cache.CaffeineSpec",
                  "com.github.benmanes.caffeine.cache.CacheLoader"),
              List.of()),
          new Kind(
              "cache2k",
              List.of(
                  "org.springframework.boot.autoconfigure.cache.Cache2kBuilderCustomizer",
                  "org.springframework.boot.cache.autoconfigure.Cache2kBuilderCustomizer"),
              List.of()),
          new Kind(
              "redis",
              List.of(
                  "org.springframework.data.redis.cache.RedisCacheConfiguration",
                  "org.springframework.boot.autoconfigure.cache.RedisCacheManagerBuilderCustomizer",
                  "org.springframework.boot.cache.autoconfigure.RedisCacheManagerBuilderCustomizer"),
              List.of("spring.cache.redis.time-to-live", "spring.cache.redis.key-prefix")));

  private UnusedConfiguration() {}

  static void warn(ApplicationContext context) {
    for (Kind kind : KINDS) {
      List<String> unused = find(kind, context);
      if (!unused.isEmpty()) {
        LOG.log(
            Level.WARNING,
            "Satsuma is the cache manager, so these have no effect on the caches: "
                + String.join(", ", unused)
                + ". State their bounds and lifetimes under satsuma.defaults, or set"
                + " spring.cache.type="
                + kind.cacheType
                + " to keep that cache.");
      }
    }
  }

  private static List<String> find(Kind kind, ApplicationContext context) {
    List<String> found = new ArrayList<>();
    for (String name : kind.beanTypes) {
      if (ClassUtils.isPresent(name, context.getClassLoader())) {
        Class<?> type = ClassUtils.resolveClassName(name, context.getClassLoader());
        for (String bean :
            context.getBeanNamesForType(
                type, /* includeNonSingletons= */ true, /* allowEagerInit= */ false)) {
          found.add("the " + type.getSimpleName() + " bean \"" + bean + "\"");
        }
      }
    }
    Binder binder = Binder.get(context.getEnvironment());
    kind.properties.stream()
        .filter(property -> binder.bind(property, String.class).isBound())
        .forEach(found::add);
    return found;
  }
}
