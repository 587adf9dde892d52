package dev.satsuma.examples.quarkus;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.annotation.CacheResult;

/** Cached by an annotation on its class. */
@ApplicationScoped
@CacheResult(cacheName = "ticks")
public class Clock {
  private final AtomicInteger ticks = new AtomicInteger();

  @Audited
  public int tick() {
    return ticks.incrementAndGet();
  }
}
