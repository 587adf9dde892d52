package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import dev.satsuma.cdi.internal.Lazy;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.resolve.Components;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Set;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/**
 * Ties a method to its key generator and cache resolvers. These are obtained at the first call, not
 * at deployment, because they may be beans that need the running application.
 */
final class Binding {
  private record Details<A extends Annotation>(CachedMethod method, A annotation)
      implements CacheMethodDetails<A> {
    @Override
    public Method getMethod() {
      return method.method();
    }

    @Override
    public Set<Annotation> getAnnotations() {
      return method.annotations();
    }

    @Override
    public A getCacheAnnotation() {
      return annotation;
    }

    @Override
    public String getCacheName() {
      return method.cacheName();
    }
  }

  final CachedMethod method;
  private final Function<Invocation, Object> keys;
  private final Lazy<CacheResolver> resolver;
  private final @Nullable Lazy<CacheResolver> exceptionResolver;

  Binding(CachedMethod method, Components components) {
    this.method = method;
    Class<? extends CacheKeyGenerator> generator = method.keyGenerator();
    keys =
        generator == null
            ? defaultKeys(method)
            : generatedKeys(method, new Lazy<>(() -> components.get(generator)));

    var factory = new Lazy<CacheResolverFactory>(() -> components.resolverFactory(method));
    var details = new Details<>(method, method.annotation());
    resolver =
        new Lazy<>(
            () -> given(factory.get().getCacheResolver(details), method, "getCacheResolver"));
    if (method.annotation() instanceof CacheResult result
        && !result.exceptionCacheName().isEmpty()) {
      exceptionResolver =
          new Lazy<>(
              () ->
                  given(
                      factory.get().getExceptionCacheResolver(new Details<>(method, result)),
                      method,
                      "getExceptionCacheResolver"));
    } else {
      exceptionResolver = null;
    }
  }

  Object key(Invocation invocation) {
    return keys.apply(invocation);
  }

  Cache<Object, Object> cache(Invocation invocation) {
    return given(resolver.get().resolveCache(invocation), method, "resolveCache");
  }

  @Nullable Cache<Object, Object> exceptionCache(Invocation invocation) {
    return exceptionResolver == null
        ? null
        : given(exceptionResolver.get().resolveCache(invocation), method, "resolveCache");
  }

  @Override
  public String toString() {
    return method.toString();
  }

  private static Function<Invocation, Object> defaultKeys(CachedMethod method) {
    int[] positions =
        method.keyParameters().stream().mapToInt(CachedMethod.Parameter::position).toArray();
    return invocation -> {
      @Nullable Object[] values = new Object[positions.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = invocation.argument(positions[i]);
      }
      return new DefaultCacheKey(values);
    };
  }

  private static Function<Invocation, Object> generatedKeys(
      CachedMethod method, Lazy<CacheKeyGenerator> generator) {
    return invocation ->
        given(generator.get().generateCacheKey(invocation), method, "generateCacheKey");
  }

  private static <T> T given(@Nullable T answer, CachedMethod method, String question) {
    if (answer == null) {
      throw new CacheException(
          method + ": " + question + " returned null; make it return a value for every call");
    }
    return answer;
  }
}
