package dev.satsuma.examples.quarkus;

import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.annotation.CacheResult;

/** Numbers its answers, so that a repeated number shows a hit. */
public abstract class Tickets {
  private final AtomicInteger issued = new AtomicInteger();

  @CacheResult
  public int ticket(String name) {
    return next();
  }

  int next() {
    return issued.incrementAndGet();
  }
}
