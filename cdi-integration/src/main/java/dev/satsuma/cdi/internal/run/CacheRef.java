package dev.satsuma.cdi.internal.run;

import java.lang.reflect.Method;
import java.util.Objects;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * A cache as one call resolved it. A resolver may give each tenant its own cache of one name, or
 * give all of them one proxy that stands for the caller's cache. So the name and the manager are
 * read once, on the caller's thread, and are part of the identity.
 */
public final class CacheRef {
  private final Cache<Object, Object> resolved;
  private final String name;
  private final @Nullable CacheManager manager;
  private volatile @Nullable Configuration<?, ?> configuration;

  public CacheRef(Cache<Object, Object> resolved) {
    this.resolved = resolved;
    this.name = resolved.getName();
    this.manager = resolved.getCacheManager();
  }

  public String name() {
    return name;
  }

  /** Returns the cache, also on a thread where a proxy would stand for another tenant's. */
  public Cache<Object, Object> cache() {
    if (manager == null || refersTo(resolved)) {
      return resolved;
    }
    Cache<Object, Object> original = manager.getCache(name);
    if (original == null) {
      throw new IllegalStateException("The cache \"" + name + "\" is closed");
    }
    return original;
  }

  /** Tells whether a cache that was resolved on this thread is this one. */
  public boolean refersTo(Cache<?, ?> cache) {
    return resolved.equals(cache)
        && name.equals(cache.getName())
        && Objects.equals(manager, cache.getCacheManager());
  }

  public boolean isSameAs(CacheRef other) {
    return resolved.equals(other.resolved) && hasSameEntriesAs(other);
  }

  /** Tells whether both lead to one cache of the provider, perhaps through different wrappers. */
  public boolean hasSameEntriesAs(CacheRef other) {
    return name.equals(other.name) && Objects.equals(manager, other.manager);
  }

  /** Returns what the cache would keep of a value: a copy, or the value itself. */
  public Object copyOfValue(Object value) {
    return configuration().isStoreByValue() ? Copies.of(value, satsuma()) : value;
  }

  /** Returns a key that its caller cannot change, unless the key compares by identity. */
  public Object copyOfKey(Object key) {
    Object copy = Copies.of(key, configuration().isStoreByValue() ? satsuma() : null);
    return copy.equals(key) ? copy : key;
  }

  @Nullable SatsumaSupport satsuma() {
    return SatsumaSupport.of(resolved);
  }

  /**
   * Tells whether a put or removal may reach a system of record, so that none may be dropped or
   * invented. That is assumed of a cache whose provider does not say.
   */
  public boolean mayWriteThrough() {
    Configuration<?, ?> known = configuration();
    if (known instanceof CompleteConfiguration<?, ?> complete) {
      return complete.isWriteThrough();
    }
    try {
      // A cache from Ehcache's own file has this method without the interface.
      Method isWriteThrough = known.getClass().getMethod("isWriteThrough");
      return !isWriteThrough.trySetAccessible()
          || !Boolean.FALSE.equals(isWriteThrough.invoke(known));
    } catch (ReflectiveOperationException unknown) {
      return true;
    }
  }

  @SuppressWarnings("unchecked") // The API offers no typed way to name this class.
  private Configuration<?, ?> configuration() {
    Configuration<?, ?> known = configuration;
    if (known == null) {
      known = cache().getConfiguration(Configuration.class);
      configuration = known;
    }
    return known;
  }
}
