package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import dev.satsuma.cdi.internal.Lazy;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.resolve.CacheByName;
import dev.satsuma.cdi.internal.resolve.Components;
import jakarta.interceptor.InvocationContext;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/**
 * Ties a method to its key generator and cache resolvers. These are obtained at the first call, not
 * at deployment, because they may be beans that need the running application. The defaults need no
 * {@link Invocation}, so that with them a hit allocates only its key.
 */
final class Binding {
  private interface PerCall<T> {
    T get(InvocationContext context, @Nullable Object[] arguments);
  }

  final CachedMethod method;
  private final PerCall<Object> keys;
  private final PerCall<Cache<Object, Object>> caches;
  private final @Nullable PerCall<Cache<Object, Object>> exceptionCaches;

  Binding(CachedMethod method, Components components) {
    this.method = method;
    Class<? extends CacheKeyGenerator> generator = method.keyGenerator();
    keys =
        generator == null
            ? defaultKeys()
            : generatedKeys(new Lazy<>(() -> components.get(generator)));
    caches =
        caches(
            components,
            method.cacheName(),
            "getCacheResolver",
            factory -> factory.getCacheResolver(new MethodDetails<>(method, method.annotation())));
    exceptionCaches =
        method.annotation() instanceof CacheResult result && !result.exceptionCacheName().isEmpty()
            ? caches(
                components,
                result.exceptionCacheName(),
                "getExceptionCacheResolver",
                factory -> factory.getExceptionCacheResolver(new MethodDetails<>(method, result)))
            : null;
  }

  Object key(InvocationContext context, @Nullable Object[] arguments) {
    return keys.get(context, arguments);
  }

  Cache<Object, Object> cache(InvocationContext context, @Nullable Object[] arguments) {
    return caches.get(context, arguments);
  }

  @Nullable Cache<Object, Object> exceptionCache(
      InvocationContext context, @Nullable Object[] arguments) {
    return exceptionCaches == null ? null : exceptionCaches.get(context, arguments);
  }

  @Override
  public String toString() {
    return method.toString();
  }

  private PerCall<Object> defaultKeys() {
    int[] positions =
        method.keyParameters().stream().mapToInt(CachedMethod.Parameter::position).toArray();
    return (context, arguments) -> {
      @Nullable Object[] values = new Object[positions.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = arguments[positions[i]];
      }
      return new DefaultCacheKey(values);
    };
  }

  private PerCall<Object> generatedKeys(Lazy<CacheKeyGenerator> generator) {
    return (context, arguments) ->
        given(
            generator.get().generateCacheKey(new Invocation(method, context, arguments)),
            "generateCacheKey");
  }

  private PerCall<Cache<Object, Object>> caches(
      Components components,
      String cacheName,
      String question,
      Function<CacheResolverFactory, CacheResolver> ask) {
    Class<? extends CacheResolverFactory> factory = method.resolverFactory();
    if (factory == null) {
      var byName = new CacheByName(components, cacheName);
      return (context, arguments) -> byName.get();
    }
    var resolver = new Lazy<>(() -> given(ask.apply(components.get(factory)), question));
    return (context, arguments) ->
        given(
            resolver.get().resolveCache(new Invocation(method, context, arguments)),
            "resolveCache");
  }

  private <T> T given(@Nullable T answer, String question) {
    if (answer == null) {
      throw new CacheException(
          method + ": " + question + " returned null; make it return a value for every call");
    }
    return answer;
  }
}
