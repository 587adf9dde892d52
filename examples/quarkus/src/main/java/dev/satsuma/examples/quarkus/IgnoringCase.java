package dev.satsuma.examples.quarkus;

import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import java.lang.annotation.Annotation;
import java.util.Locale;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.GeneratedCacheKey;

/** A key generator that is a bean, though nothing injects it. */
@ApplicationScoped
public class IgnoringCase implements CacheKeyGenerator {
  private record Key(String name) implements GeneratedCacheKey {}

  @Override
  public GeneratedCacheKey generateCacheKey(CacheKeyInvocationContext<? extends Annotation> call) {
    return new Key(call.getKeyParameters()[0].getValue().toString().toLowerCase(Locale.ROOT));
  }

  @PreDestroy
  void destroyed() {
    System.out.println("generator destroyed");
  }
}
