package dev.satsuma.spring;

import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheResult;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** A method for each kind of annotation, whose body the test supplies. */
@CacheConfig(cacheNames = "things")
public class Methods {
  @Cacheable(key = "#p0")
  public <T> T plain(Object key, Supplier<T> body) {
    return body.get();
  }

  @Cacheable(key = "#p0", sync = true)
  public <T> T sync(Object key, Supplier<T> body) {
    return body.get();
  }

  @Cacheable(key = "#p0", sync = true)
  public <T> T checked(Object key, Callable<T> body) throws Exception {
    return body.call();
  }

  @Cacheable(key = "#p0", sync = true)
  public <T> Optional<T> optional(Object key, Supplier<Optional<T>> body) {
    return body.get();
  }

  @Cacheable(key = "#p0")
  public <T> CompletableFuture<T> future(Object key, Supplier<CompletableFuture<T>> body) {
    return body.get();
  }

  @Cacheable(key = "#p0", sync = true)
  public <T> CompletableFuture<T> syncFuture(Object key, Supplier<CompletableFuture<T>> body) {
    return body.get();
  }

  @Cacheable(key = "#p0")
  public <T> Mono<T> mono(Object key, Mono<T> body) {
    return body;
  }

  @Cacheable(key = "#p0", sync = true)
  public <T> Mono<T> syncMono(Object key, Mono<T> body) {
    return body;
  }

  @Cacheable(key = "#p0", sync = true)
  public <T> Flux<T> syncFlux(Object key, Flux<T> body) {
    return body;
  }

  @CacheResult(cacheName = "things")
  public String standard(@CacheKey Object key, Supplier<String> body) {
    return body.get();
  }

  @CachePut(key = "#p0")
  public <T> T put(Object key, T value) {
    return value;
  }

  @CacheEvict(key = "#p0")
  public void evict(Object key) {}

  @CacheEvict(key = "#p0", beforeInvocation = true)
  public void evictFirst(Object key) {}

  @CacheEvict(allEntries = true)
  public void evictAll() {}

  @CacheEvict(allEntries = true, beforeInvocation = true)
  public void evictAllFirst() {}
}
