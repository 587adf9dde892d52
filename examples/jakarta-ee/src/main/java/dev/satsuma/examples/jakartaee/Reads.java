package dev.satsuma.examples.jakartaee;

import jakarta.enterprise.context.ApplicationScoped;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the reads that reach the database, so that a hit can be told from a miss. */
@ApplicationScoped
public class Reads {
  private final AtomicInteger count = new AtomicInteger();

  public void add() {
    count.incrementAndGet();
  }

  public int count() {
    return count.get();
  }
}
