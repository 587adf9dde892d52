package dev.satsuma.examples.quarkus;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;

/** Inherits one cached method and adds the other kinds. */
@ApplicationScoped
@CacheDefaults(cacheName = "tickets", cacheKeyGenerator = IgnoringCase.class)
public class Desk extends Tickets {
  @CacheResult(cacheName = "reservations")
  public CompletionStage<Integer> reserve(String name) {
    return CompletableFuture.supplyAsync(this::next);
  }

  @CachePut
  public void assign(String name, @CacheValue int ticket) {}

  @CacheRemove
  public void cancel(String name) {}

  @CacheRemoveAll
  public void cancelAll() {}
}
