package dev.satsuma.spring;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.SatsumaCachingProvider;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.util.ClassUtils;

/**
 * A Spring cache manager that keeps its caches in one of Satsuma's JCache managers, and so uses
 * that manager's settings. Spring Boot creates one automatically. Without Boot, declare one as a
 * bean.
 *
 * <p>A cache is created when it is first requested, and stores by reference unless it has the
 * option {@code storeByValue}. Its {@linkplain Cache#getNativeCache native cache} is a {@link
 * dev.satsuma.jcache.SatsumaCache}. Changes made inside a Spring transaction take effect when it
 * commits.
 */
public final class SatsumaCacheManager implements CacheManager {
  private static final boolean HAS_TRANSACTIONS =
      ClassUtils.isPresent(
          "org.springframework.transaction.support.TransactionSynchronization",
          SatsumaCacheManager.class.getClassLoader());

  private final javax.cache.CacheManager manager;
  private final Map<String, SpringCache> caches = new ConcurrentHashMap<>();
  private final List<Consumer<SpringCache>> observers = new CopyOnWriteArrayList<>();
  private volatile boolean transactionAware = HAS_TRANSACTIONS;

  /**
   * Creates a Spring cache manager on a JCache manager. The caller must still close that manager.
   *
   * @throws IllegalArgumentException if the manager does not come from Satsuma's provider
   */
  public SatsumaCacheManager(javax.cache.CacheManager manager) {
    if (!(manager.getCachingProvider() instanceof SatsumaCachingProvider)) {
      throw new IllegalArgumentException(
          "SatsumaCacheManager needs a manager from SatsumaCachingProvider, not from "
              + manager.getCachingProvider().getClass().getName());
    }
    this.manager = manager;
  }

  /**
   * Sets whether changes made in a transaction wait for its commit. The default is true. This has
   * no effect unless {@code spring-tx} is on the class path.
   */
  public void setTransactionAware(boolean transactionAware) {
    this.transactionAware = transactionAware && HAS_TRANSACTIONS;
  }

  /**
   * Returns the underlying JCache manager, in which you can create a cache with options in code.
   */
  public javax.cache.CacheManager getCacheManager() {
    return manager;
  }

  /**
   * Returns the cache with this name, and creates it if it does not exist.
   *
   * <p>Each call returns a new view of the cache. The views are equal but not identical, so do not
   * synchronize on one. If the first call on a view is a miss and the next is a put of the same
   * key, the put is taken for the result of a cached method. It is then not stored if the key was
   * put or evicted between the two calls.
   */
  @Override
  public Cache getCache(String name) {
    return cache(name).newView();
  }

  private SpringCache cache(String name) {
    SpringCache known = caches.get(requireNonNull(name, "name"));
    if (known != null) {
      return known;
    }
    // Opening a cache can call the user's factories or a server, so it is done outside the map.
    CommittedEntries entries = new CommittedEntries(open(name));
    SpringCache fresh =
        new SpringCache(entries, () -> transactionAware ? Transactions.changesTo(entries) : null);
    SpringCache raced = caches.putIfAbsent(name, fresh);
    if (raced != null) {
      return raced;
    }
    observers.forEach(observer -> observer.accept(fresh));
    return fresh;
  }

  private javax.cache.Cache<Object, Object> open(String name) {
    javax.cache.Cache<Object, Object> existing = manager.getCache(name);
    if (existing != null) {
      return existing;
    }
    try {
      return manager.createCache(name, new MutableConfiguration<>().setStoreByValue(false));
    } catch (CacheException e) {
      javax.cache.Cache<Object, Object> raced = manager.getCache(name);
      if (raced == null) {
        throw e;
      }
      return raced;
    }
  }

  /** Returns the names of the caches that the settings declare or that have been created. */
  @Override
  public Collection<String> getCacheNames() {
    Set<String> names = new TreeSet<>();
    manager.getCacheNames().forEach(names::add);
    return Collections.unmodifiableSet(names);
  }

  /** Shows every present and future cache to the observer, at least once. */
  void observeCaches(Consumer<SpringCache> observer) {
    getCacheNames().forEach(this::cache);
    observers.add(observer);
    caches.values().forEach(observer);
  }
}
