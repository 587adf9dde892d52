package dev.satsuma.cdi.internal.operation;

import jakarta.interceptor.InvocationContext;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** {@code @CacheResult}. */
final class ResultOperation implements Operation {
  /** What depends on whether the method returns its value or a future of it. */
  interface Results {
    Object hit(Object value);

    Object cachedFailure(Throwable failure);

    @Nullable Object miss(InvocationContext context, Miss miss);
  }

  private final Binding binding;
  private final ResultCaches caches;
  private final Results results;

  ResultOperation(Binding binding, ResultCaches caches, Results results) {
    this.binding = binding;
    this.caches = caches;
    this.results = results;
  }

  @Override
  public @Nullable Object invoke(InvocationContext context) {
    @Nullable Object[] arguments = context.getParameters();
    Object key = binding.key(context, arguments);
    Cache<Object, Object> cache = binding.cache(context, arguments);
    Object value = caches.get(cache, key);
    return value != null ? results.hit(value) : miss(context, arguments, key, cache);
  }

  /** Answers hits in the outer interceptor, so that an open circuit does not refuse them. */
  Operation splitAfterHits() {
    Operation hits =
        context -> {
          @Nullable Object[] arguments = context.getParameters();
          Object key = binding.key(context, arguments);
          Object value = caches.get(binding.cache(context, arguments), key);
          return value != null ? results.hit(value) : context.proceed();
        };
    Operation misses =
        context -> {
          @Nullable Object[] arguments = context.getParameters();
          Object key = binding.key(context, arguments);
          return miss(context, arguments, key, binding.cache(context, arguments));
        };
    return Operation.split(hits, misses);
  }

  private @Nullable Object miss(
      InvocationContext context,
      @Nullable Object[] arguments,
      Object key,
      Cache<Object, Object> cache) {
    Cache<Object, Object> exceptions = binding.exceptionCache(context, arguments);
    return exceptions != null && caches.get(exceptions, key) instanceof Throwable failure
        ? results.cachedFailure(failure)
        : results.miss(context, caches.miss(key, cache, exceptions));
  }
}
