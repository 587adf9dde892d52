package dev.satsuma.examples.tomcat;

import jakarta.enterprise.context.ApplicationScoped;
import java.io.Serializable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheResult;

/** Makes numbered greetings. */
@ApplicationScoped
public class Greetings {
  /** A greeting and how many had been made with it. */
  public record Greeting(String name, int number) implements Serializable {}

  private final AtomicInteger made = new AtomicInteger();

  /** Returns a greeting once {@code ready} completes. */
  @CacheResult(cacheName = "greetings")
  public CompletableFuture<Greeting> greet(@CacheKey String name, CompletableFuture<?> ready) {
    return ready.thenApply(ignored -> new Greeting(name, made.incrementAndGet()));
  }
}
