package dev.satsuma.cdi.internal.resolve;

import dev.satsuma.cdi.internal.ClassLoaders;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** The provider's default manager, which other code in the application may use or have opened. */
final class DefaultManager implements ManagerSource {
  /**
   * JCache does not say whether a call opened a manager or found it open. But a manager keeps the
   * properties of the call that opened it, so this one, with a value of our own, tells.
   */
  private static final String OPENED_BY = "dev.satsuma.cdi.openedBy";

  private final String token = UUID.randomUUID().toString();
  private final ReentrantLock lock = new ReentrantLock();
  private final Archive archive;
  private final Archives archives;
  private final String providerName;
  private @Nullable ClassLoader loader;
  private @Nullable CacheManager manager;
  private boolean shutDown;

  DefaultManager(Archive archive, Archives archives, String providerName) {
    this.archive = archive;
    this.archives = archives;
    this.providerName = providerName;
  }

  /** Returns the manager; a new one if other code, such as Hibernate, has closed the last. */
  @Override
  public CacheManager get() {
    lock.lock();
    try {
      if (shutDown) {
        throw new IllegalStateException("The application has shut down, and its caches with it");
      }
      if (manager == null || manager.isClosed()) {
        // Providers choose their default by the context loader, and this may be any pool's thread.
        manager = ClassLoaders.with(loader(), this::open);
      }
      return manager;
    } finally {
      lock.unlock();
    }
  }

  CachingProvider provider() {
    ClassLoader chosen = loader();
    return ClassLoaders.with(chosen, () -> Providers.choose(providerName, chosen));
  }

  private ClassLoader loader() {
    lock.lock();
    try {
      if (loader == null) {
        loader = archives.contextLoaderOf(archive);
      }
      return loader;
    } finally {
      lock.unlock();
    }
  }

  private CacheManager open() {
    CachingProvider provider = provider();
    var properties = new Properties();
    Properties defaults = provider.getDefaultProperties();
    if (defaults != null) {
      properties.putAll(defaults);
    }
    properties.setProperty(OPENED_BY, token);
    return provider.getCacheManager(
        provider.getDefaultURI(), provider.getDefaultClassLoader(), properties);
  }

  @Override
  public boolean isLasting() {
    return true;
  }

  /** A module's manager is opened when the module starts, as only then is its loader known. */
  @Override
  public void check() {
    if (!archives.isModule(archive)) {
      get();
    }
  }

  void close() {
    CacheManager last;
    ClassLoader used;
    lock.lock();
    try {
      last = manager;
      used = loader;
      manager = null;
      shutDown = true;
    } finally {
      lock.unlock();
    }
    if (last != null && !last.isClosed() && token.equals(last.getProperties().get(OPENED_BY))) {
      last.close();
    }
    if (used != null) {
      Providers.forget(used);
    }
  }
}
