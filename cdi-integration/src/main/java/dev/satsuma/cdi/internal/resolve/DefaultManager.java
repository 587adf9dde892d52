package dev.satsuma.cdi.internal.resolve;

import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** The provider's default manager, which other code in the application may use or have opened. */
final class DefaultManager {
  /**
   * JCache does not say whether a call opened a manager or found it open. But a manager keeps the
   * properties of the call that opened it, so this one, with a value of our own, tells.
   */
  private static final String OPENED_BY = "dev.satsuma.cdi.openedBy";

  private final String token = UUID.randomUUID().toString();
  private final ReentrantLock lock = new ReentrantLock();
  private final ClassLoader applicationLoader;
  private @Nullable CacheManager manager;
  private boolean shutDown;

  DefaultManager(ClassLoader applicationLoader) {
    this.applicationLoader = applicationLoader;
  }

  /** Returns the manager; a new one if other code, such as Hibernate, has closed the last. */
  CacheManager get() {
    lock.lock();
    try {
      if (shutDown) {
        throw new IllegalStateException("The application has shut down, and its caches with it");
      }
      if (manager == null || manager.isClosed()) {
        manager = open();
      }
      return manager;
    } finally {
      lock.unlock();
    }
  }

  void close() {
    CacheManager last;
    lock.lock();
    try {
      last = manager;
      manager = null;
      shutDown = true;
    } finally {
      lock.unlock();
    }
    if (last != null && !last.isClosed() && token.equals(last.getProperties().get(OPENED_BY))) {
      last.close();
    }
  }

  private CacheManager open() {
    // Providers choose their default by the context loader, and this may be any pool's thread.
    Thread thread = Thread.currentThread();
    ClassLoader previous = thread.getContextClassLoader();
    thread.setContextClassLoader(applicationLoader);
    try {
      CachingProvider provider = provider();
      var properties = new Properties();
      Properties defaults = provider.getDefaultProperties();
      if (defaults != null) {
        properties.putAll(defaults);
      }
      properties.setProperty(OPENED_BY, token);
      return provider.getCacheManager(
          provider.getDefaultURI(), provider.getDefaultClassLoader(), properties);
    } finally {
      thread.setContextClassLoader(previous);
    }
  }

  private static CachingProvider provider() {
    try {
      return Caching.getCachingProvider();
    } catch (CacheException e) {
      throw new CacheException(
          "Cannot choose a JCache provider ("
              + e.getMessage()
              + "); put exactly one on the class path, or produce a CacheManager bean",
          e);
    }
  }
}
