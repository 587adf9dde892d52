package dev.satsuma.cdi;

import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;

/**
 * Produces the real provider's manager, wrapped so that a test can act between two of its calls.
 */
@Singleton
public class Hooks {
  private final Map<String, Callable<?>> hooks = new ConcurrentHashMap<>();
  private final Map<Object, Object> wrapped = new ConcurrentHashMap<>();
  private volatile List<String> calls;

  /** Runs an action once, before the next call of a cache or manager method. */
  void before(String method, Callable<?> action) {
    hooks.put("before " + method, action);
  }

  void after(String method, Callable<?> action) {
    hooks.put("after " + method, action);
  }

  /** Returns the names of the cache and manager methods that some work calls. */
  List<String> callsDuring(Callable<?> work) throws Exception {
    List<String> seen = new ArrayList<>();
    calls = seen;
    try {
      work.call();
    } finally {
      calls = null;
    }
    return seen;
  }

  @Produces
  @Singleton
  CacheManager manager() {
    return wrap(CacheManager.class, Caching.getCachingProvider().getCacheManager());
  }

  static void close(@Disposes CacheManager manager) {
    manager.close();
  }

  private <T> T wrap(Class<T> type, Object real) {
    return type.cast(
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("equals")) {
                return System.identityHashCode(proxy) == System.identityHashCode(arguments[0]);
              }
              if (calls != null) {
                calls.add(method.getName());
              }
              fire("before " + method.getName());
              Object result;
              try {
                result = method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
              fire("after " + method.getName());
              return result instanceof Cache
                  ? wrapped.computeIfAbsent(result, cache -> wrap(Cache.class, cache))
                  : result;
            }));
  }

  private void fire(String point) throws Exception {
    Callable<?> action = hooks.remove(point);
    if (action != null) {
      action.call();
    }
  }
}
