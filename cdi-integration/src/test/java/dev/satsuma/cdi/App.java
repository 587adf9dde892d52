package dev.satsuma.cdi;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.inject.spi.Extension;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** A running application, in whichever container is on the class path. */
final class App implements AutoCloseable {
  private static final Logger LOGGER = Logger.getLogger("dev.satsuma.cdi");

  final List<String> warnings = new CopyOnWriteArrayList<>();
  final SeContainer container;

  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord record) {
          if (record.getLevel().equals(Level.WARNING)) {
            warnings.add(record.getMessage());
          }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  App(SeContainerInitializer initializer) {
    LOGGER.addHandler(handler);
    try {
      container = initializer.initialize();
    } catch (RuntimeException e) {
      LOGGER.removeHandler(handler);
      throw e;
    }
  }

  static App of(Class<?>... beans) {
    return new App(initializer(beans));
  }

  static SeContainerInitializer initializer(Class<?>... beans) {
    var initializer = SeContainerInitializer.newInstance().disableDiscovery().addBeanClasses(beans);
    // With discovery off, OpenWebBeans still loads extensions as services, and Weld does not.
    return initializer.getClass().getName().contains("weld")
        ? initializer.addExtensions(new Extension[] {new CachingExtension()})
        : initializer;
  }

  /** Starts with the extensions of libraries that only some runs of the tests have. */
  static App withExtensions(SeContainerInitializer initializer, String... classNames) {
    try {
      for (String name : classNames) {
        initializer.addExtensions(
            Class.forName(name).asSubclass(Extension.class).getConstructor().newInstance());
      }
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    return new App(initializer);
  }

  static App withSetting(String name, String value, Class<?>... beans) {
    System.setProperty("satsuma.cdi." + name, value);
    try {
      return of(beans);
    } finally {
      System.clearProperty("satsuma.cdi." + name);
    }
  }

  static Object key(Object... parameters) {
    return new DefaultCacheKey(parameters);
  }

  <T> T get(Class<T> type) {
    return container.select(type).get();
  }

  Cache<Object, Object> cache(String name) {
    return get(CacheManager.class).getCache(name);
  }

  void clearCaches() {
    get(CacheManager.class).getCacheNames().forEach(name -> cache(name).clear());
  }

  @Override
  public void close() {
    container.close();
    LOGGER.removeHandler(handler);
  }
}
