package dev.satsuma.examples.jakartaee.probe;

import dev.satsuma.cdi.NamedCache;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.validation.constraints.Positive;
import java.lang.annotation.Annotation;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.Callable;
import javax.cache.Cache;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheKeyInvocationContext;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import javax.cache.annotation.GeneratedCacheKey;
import org.eclipse.microprofile.faulttolerance.Fallback;

/** Cached methods that need other beans, or meet the server's interceptors. */
@ApplicationScoped
public class Desk {
  @CacheResult(cacheKeyGenerator = Keys.class, cacheResolverFactory = Resolvers.class)
  public String ticket(String name) {
    return UUID.randomUUID().toString();
  }

  @CacheResult(cacheName = "forecasts")
  @Fallback(fallbackMethod = "guess")
  public String forecast(@CacheKey String place, Callable<String> source) throws Exception {
    return source.call();
  }

  public String guess(String place, Callable<String> source) {
    return "guess";
  }

  @CachePut(cacheName = "seats", afterInvocation = false)
  public void book(String name, @CacheValue @Positive int seats) {}

  @CacheResult(cacheName = "seats")
  public int seats(String name) {
    return 0;
  }

  @ApplicationScoped
  public static class Spelling {
    public String plain(Object word) {
      return word.toString().toLowerCase(Locale.ROOT);
    }
  }

  @ApplicationScoped
  public static class Keys implements CacheKeyGenerator {
    record Key(String word) implements GeneratedCacheKey {}

    @Inject Spelling spelling;

    @Override
    public GeneratedCacheKey generateCacheKey(
        CacheKeyInvocationContext<? extends Annotation> call) {
      return new Key(spelling.plain(call.getKeyParameters()[0].getValue()));
    }
  }

  @ApplicationScoped
  public static class Resolvers implements CacheResolverFactory, CacheResolver {
    @Inject
    @NamedCache("tickets")
    Cache<Object, Object> tickets;

    @Override
    public CacheResolver getCacheResolver(CacheMethodDetails<? extends Annotation> method) {
      return this;
    }

    @Override
    public CacheResolver getExceptionCacheResolver(CacheMethodDetails<CacheResult> method) {
      return this;
    }

    @Override
    @SuppressWarnings("unchecked")
    public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<? extends Annotation> call) {
      return (Cache<K, V>) tickets;
    }
  }
}
