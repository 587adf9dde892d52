package dev.satsuma.cache;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.junit.jupiter.api.Test;

/**
 * Has Lincheck interleave a load with an invalidation. On one thread every check below is true, so
 * an interleaving in which one is false is not linearizable.
 */
public class InvalidationLinearizabilityTest {
  @Test
  void anInvalidationWinsOverALoadAndOverAStaleValue() throws NoSuchMethodException {
    ModelCheckingOptions options =
        LinearizabilityTest.options()
            .iterations(0)
            .invocationsPerIteration(Integer.getInteger("satsuma.lincheck.interleavings", 40));
    for (String load : List.of("load", "loadFromAStage", "failToLoad")) {
      options.addCustomScenario(
          new ExecutionScenario(
              List.of(),
              List.of(call(load), call("changeInvalidateAndRead")),
              call("holdsNothingOutdated"),
              null));
    }
    options.check(Subject.class);
  }

  private static List<Actor> call(String method) throws NoSuchMethodException {
    return List.of(new Actor(Subject.class.getMethod(method), List.of()));
  }

  /** A cache whose one key has expired with the source's first value. */
  public static class Subject {
    private final AtomicInteger source = new AtomicInteger(1);
    private final AtomicLong time = new AtomicLong();
    private final Cache<Integer, Integer> cache =
        CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .ticker(time::get)
            .expireAfterWrite(Duration.ofNanos(100))
            .staleIfError(Duration.ofDays(1))
            .refreshBackoff(Duration.ZERO)
            .build();

    public Subject() {
      cache.put(0, 1);
      time.set(100);
    }

    public boolean load() {
      return orZeroIfDown(source::get) >= 0;
    }

    public boolean loadFromAStage() {
      return cache.getAsyncFrom(0, () -> CompletableFuture.completedFuture(source.get())) != null;
    }

    public boolean failToLoad() {
      return orZeroIfDown(Subject::fail) >= 0;
    }

    public boolean changeInvalidateAndRead() {
      source.set(2);
      cache.invalidateIf((key, value) -> value == 1);
      return holdsNothingOutdated();
    }

    public boolean holdsNothingOutdated() {
      return orZeroIfDown(Subject::fail) != 1;
    }

    private static Integer fail() throws IOException {
      throw new IOException();
    }

    private int orZeroIfDown(Callable<Integer> loader) {
      try {
        return cache.get(0, loader);
      } catch (ExecutionException e) {
        return 0;
      }
    }
  }
}
