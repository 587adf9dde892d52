package dev.satsuma.cdi.internal.run;

import dev.satsuma.jcache.internal.spi.InterceptorSupport;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What a cache of Satsuma's offers beyond the standard. The provider is optional, so only this
 * class names it. A cache that a resolver has wrapped is used through the wrapper alone.
 */
final class SatsumaSupport {
  private static final boolean PRESENT = isPresent();

  private final InterceptorSupport<Object, Object> cache;

  private SatsumaSupport(InterceptorSupport<Object, Object> cache) {
    this.cache = cache;
  }

  @SuppressWarnings("unchecked") // The cache has the same type arguments in both roles.
  static @Nullable SatsumaSupport of(Cache<Object, Object> cache) {
    return PRESENT && cache instanceof InterceptorSupport<?, ?> support
        ? new SatsumaSupport((InterceptorSupport<Object, Object>) support)
        : null;
  }

  private static boolean isPresent() {
    try {
      return InterceptorSupport.class.isInterface();
    } catch (LinkageError otherProvider) {
      return false;
    }
  }

  boolean isShared() {
    return cache.isShared();
  }

  boolean keepsStaleValues() {
    return cache.keepsStaleValues();
  }

  Object copy(Object value) {
    return cache.copy(value);
  }

  CompletableFuture<@Nullable Object> load(
      Object key, Supplier<CompletionStage<@Nullable Object>> loader) {
    return cache.loadAfterMiss(key, loader);
  }
}
