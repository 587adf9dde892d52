package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.flight.Flights;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.resolve.Components;
import jakarta.interceptor.InvocationContext;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** What happens around each call of one method. */
public interface Operation {
  /** The operation of a method that is intercepted without being cached. */
  Operation NONE = InvocationContext::proceed;

  @Nullable Object invoke(InvocationContext context) throws Exception;

  static Operation of(CachedMethod method, Components components, Flights flights) {
    var binding = new Binding(method, components);
    if (method.annotation() instanceof CacheResult annotation) {
      var caches = new ResultCaches(binding, annotation, flights);
      return method.returnsStage()
          ? new StageResultOperation(binding, caches, flights)
          : new ValueResultOperation(binding, caches, flights);
    }
    return ChangeOperation.of(binding, flights);
  }
}
