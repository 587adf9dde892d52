package dev.satsuma.cdi;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;

/** A bean whose methods do whatever the test passes in. */
@ApplicationScoped
@CacheDefaults(cacheName = "store")
public class Store {
  static final Callable<Object> UNREACHED =
      () -> {
        throw new AssertionError("the method ran");
      };

  static <T> Callable<T> throwing(Exception failure) {
    return () -> {
      throw failure;
    };
  }

  @CacheResult
  public Object find(@CacheKey Object key, Callable<?> body) throws Exception {
    return body.call();
  }

  @CacheResult(exceptionCacheName = "failures")
  public Object findOrFail(@CacheKey Object key, Callable<?> body) throws Exception {
    return body.call();
  }

  @CacheResult(skipGet = true, exceptionCacheName = "failures")
  public Object refresh(@CacheKey Object key, Callable<?> body) throws Exception {
    return body.call();
  }

  @CachePut
  public void put(Object key, @CacheValue Object value) {}

  @CacheRemove
  public void remove(Object key) {}

  @CacheRemove(afterInvocation = false)
  public Object removeFirst(@CacheKey Object key, Callable<?> body) throws Exception {
    return body.call();
  }

  @CacheRemove(cacheName = "failures")
  public void forgetFailure(Object key) {}

  @CacheRemoveAll
  public void removeAll() {}

  @CacheResult(exceptionCacheName = "failures")
  public CompletableFuture<Object> findLater(
      @CacheKey Object key, Callable<CompletableFuture<Object>> body) throws Exception {
    return body.call();
  }

  @CachePut
  public CompletionStage<Object> putLater(
      @CacheKey Object key, @CacheValue Object value, CompletionStage<Object> work) {
    return work;
  }

  @CacheRemove(evictFor = IllegalStateException.class)
  public CompletableFuture<Object> removeLater(
      @CacheKey Object key, CompletableFuture<Object> work) {
    return work;
  }

  @CacheRemoveAll
  public CompletableFuture<Object> removeAllLater(CompletableFuture<Object> work) {
    return work;
  }
}
