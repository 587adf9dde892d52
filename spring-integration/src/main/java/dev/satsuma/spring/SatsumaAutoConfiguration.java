package dev.satsuma.spring;

import dev.satsuma.jcache.SatsumaCachingProvider;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.CacheException;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.interceptor.CacheAspectSupport;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.io.Resource;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/**
 * Gives an application with {@code @EnableCaching} a {@link SatsumaCacheManager}, unless it has
 * chosen another cache manager. This class is public only so that an application can exclude it
 * from auto-configuration.
 */
// Boot 4 moved its cache classes, so both generations are named in text.
@AutoConfiguration(
    beforeName = {
      "org.springframework.boot.autoconfigure.cache.CacheAutoConfiguration",
      "org.springframework.boot.cache.autoconfigure.CacheAutoConfiguration"
    })
public final class SatsumaAutoConfiguration {
  private SatsumaAutoConfiguration() {}

  @Configuration(proxyBeanMethods = false)
  @Conditional(NoOtherCacheChosen.class)
  @ConditionalOnBean(CacheAspectSupport.class)
  @ConditionalOnMissingBean(
      name = "cacheResolver",
      value = {
        CacheManager.class,
        Cache.class,
        javax.cache.CacheManager.class,
        javax.cache.configuration.Configuration.class
      },
      type = {
        "org.springframework.boot.autoconfigure.cache.JCacheManagerCustomizer",
        "org.springframework.boot.autoconfigure.cache.JCachePropertiesCustomizer",
        "org.springframework.boot.cache.autoconfigure.JCacheManagerCustomizer",
        "org.springframework.boot.cache.autoconfigure.JCachePropertiesCustomizer"
      })
  static class Manager implements AutoCloseable {
    /** Numbers the contexts of this JVM, so that their caches have JMX names of their own. */
    private static final AtomicInteger CONTEXTS = new AtomicInteger();

    /** This context's own, so that it shares no cache and its end closes no one else's. */
    private final SatsumaCachingProvider provider = new SatsumaCachingProvider();

    @Bean
    SatsumaCacheManager cacheManager(
        ApplicationContext context, ConfigurableEnvironment environment) {
      UnusedConfiguration.warn(context);
      Binder binder = Binder.get(environment);
      List<String> names =
          binder.bind("spring.cache.cache-names", Bindable.listOf(String.class)).orElse(List.of());
      Properties settings = EnvironmentSettings.read(environment, names, defaults(context));
      int number = CONTEXTS.incrementAndGet();
      URI uri = URI.create(file(context, binder) + (number == 1 ? "#spring" : "#spring-" + number));
      SatsumaCacheManager manager =
          new SatsumaCacheManager(
              provider.getCacheManager(uri, context.getClassLoader(), settings));
      manager.setTransactionAware(
          binder.bind("satsuma.spring.transaction-aware", Boolean.class).orElse(true));
      names.stream().filter(StringUtils::hasText).forEach(manager::getCache);
      return manager;
    }

    /** Meters would read 0 without statistics. */
    private static String defaults(ApplicationContext context) {
      String registry = "io.micrometer.core.instrument.MeterRegistry";
      return ClassUtils.isPresent(registry, context.getClassLoader()) ? "statistics" : "";
    }

    private URI file(ApplicationContext context, Binder binder) {
      String location = binder.bind("satsuma.spring.config", String.class).orElse("");
      if (location.isBlank()) {
        return provider.getDefaultURI();
      }
      Resource file = context.getResource(location);
      try {
        return file.getURI();
      } catch (IOException e) {
        throw new CacheException("satsuma.spring.config: " + file + " cannot be found", e);
      }
    }

    @Override
    public void close() {
      provider.close();
    }
  }

  /**
   * Boot measures only the caches that exist at the start. This also measures later ones, and those
   * of a manager that the application declares itself.
   */
  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterBinder.class)
  static class Metrics {
    @Bean
    MeterBinder satsumaCacheMetrics(ListableBeanFactory beans) {
      return registry -> {
        Map<String, SatsumaCacheManager> managers = beans.getBeansOfType(SatsumaCacheManager.class);
        managers.forEach(
            (bean, manager) -> {
              String name = bean.replaceFirst("(?i)(?<=.)cacheManager$", "");
              manager.observeCaches(cache -> new CacheMetrics(cache, name).bindTo(registry));
            });
      };
    }
  }
}
