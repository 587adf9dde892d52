package dev.satsuma.jcache;

import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.spi.CachingProvider;

/**
 * A program that a test loads in a class loader of its own. It uses no other class of the tests.
 */
public final class Application implements Consumer<CachingProvider> {
  interface Greeter {}

  static final class Order implements Serializable, java.lang.reflect.InvocationHandler {
    private static final long serialVersionUID = 1;
    int quantity = 1;

    @Override
    public Object invoke(Object proxy, java.lang.reflect.Method method, Object[] arguments) {
      return "order of " + quantity;
    }
  }

  static final class Orders implements CacheLoader<String, Object> {
    @Override
    public Object load(String key) {
      return new Order();
    }

    @Override
    public Map<String, Object> loadAll(Iterable<? extends String> keys) {
      return Map.of(keys.iterator().next(), new Order());
    }
  }

  /** Uses a cache, from the given provider or else its own, and closes what it opened. */
  @Override
  public void accept(CachingProvider given) {
    CachingProvider provider = given != null ? given : new SatsumaCachingProvider();
    ClassLoader own = Application.class.getClassLoader();
    try (CacheManager manager = provider.getCacheManager(URI.create("urn:application"), own)) {
      CountDownLatch heard = new CountDownLatch(2);
      CacheEntryCreatedListener<String, Object> created = events -> heard.countDown();
      CacheEntryExpiredListener<String, Object> expired = events -> {};
      var configuration =
          new MutableConfiguration<String, Object>()
              .setStatisticsEnabled(true)
              .setManagementEnabled(true)
              .setReadThrough(true)
              .setCacheLoaderFactory(Orders::new)
              .setExpiryPolicyFactory(
                  CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_DAY))
              .addCacheEntryListenerConfiguration(
                  new MutableCacheEntryListenerConfiguration<>(() -> created, null, true, false))
              .addCacheEntryListenerConfiguration(
                  new MutableCacheEntryListenerConfiguration<>(() -> expired, null, true, true));
      Cache<String, Object> cache = manager.createCache("orders", configuration);
      var loaded = new CompletionListenerFuture();
      cache.loadAll(Set.of("bulk"), true, loaded);
      loaded.get();
      cache.get("single");
      heard.await();

      Object proxy = Proxy.newProxyInstance(own, new Class<?>[] {Greeter.class}, new Order());
      for (Object value : List.of(new Order(), new Order[] {new Order()}, proxy, int.class)) {
        cache.put("k", value);
        Object copy = cache.get("k");
        if (copy.getClass() != value.getClass() || (copy == value) != (value instanceof Class)) {
          throw new AssertionError(value + " came back as " + copy);
        }
      }
    } catch (InterruptedException | ExecutionException e) {
      throw new AssertionError(e);
    }
  }
}
