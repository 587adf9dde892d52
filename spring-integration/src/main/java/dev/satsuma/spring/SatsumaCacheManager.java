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
 * A Spring cache manager on one of Satsuma's JCache managers, whose settings it follows.
 *
 * <p>A cache is created when it is first asked for, and stores by reference unless a setting says
 * {@code storeByValue}. Its {@linkplain Cache#getNativeCache native cache} is a {@link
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
   * Adapts a manager, which the caller remains responsible for closing.
   *
   * @throws IllegalArgumentException if the manager is another provider's
   */
  public SatsumaCacheManager(javax.cache.CacheManager manager) {
    if (!(manager.getCachingProvider() instanceof SatsumaCachingProvider)) {
      throw new IllegalArgumentException(
          "SatsumaCacheManager needs a manager from SatsumaCachingProvider, not from "
              + manager.getCachingProvider().getClass().getName());
    }
    this.manager = manager;
  }

  /** Sets whether changes made in a transaction wait for its commit, as they do by default. */
  public void setTransactionAware(boolean transactionAware) {
    this.transactionAware = transactionAware && HAS_TRANSACTIONS;
  }

  /** Returns the JCache manager, through which caches can be created with options in code. */
  public javax.cache.CacheManager getCacheManager() {
    return manager;
  }

  /**
   * Returns a new view of the cache of this name, and creates the cache if there is none. Views of
   * one cache are equal. If a view's first call misses and its next is a put of that key, the put
   * is overruled by any put or eviction of the key between the two.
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

  /** Returns the names of the caches that are declared or have been created. */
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
