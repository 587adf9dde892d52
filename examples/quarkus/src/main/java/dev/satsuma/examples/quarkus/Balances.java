package dev.satsuma.examples.quarkus;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.function.IntSupplier;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.eclipse.microprofile.faulttolerance.Fallback;

/** Transactional methods. A caller says what a miss would read, in place of a database. */
@ApplicationScoped
@Transactional
@CacheDefaults(cacheName = "balances")
public class Balances {
  @CacheResult
  public int find(@CacheKey String account, IntSupplier source) {
    return source.getAsInt();
  }

  @CacheResult(cacheName = "estimates")
  @Fallback(fallbackMethod = "guess")
  public int estimate(@CacheKey String account, IntSupplier source) {
    return source.getAsInt();
  }

  int guess(String account, IntSupplier source) {
    return -1;
  }

  @CachePut
  public void set(String account, @CacheValue int balance) {}

  @CacheRemove
  public void close(String account) {}
}
