package dev.satsuma.cache;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.StressOptions;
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
    scenarios().forEach(options::addCustomScenario);
    options.check(Subject.class);
  }

  /** A time limit moves loaders to the cache's threads, which only the stress mode can run. */
  @Test
  void itAlsoWinsOverALoadWithATimeLimitAndJitter() throws NoSuchMethodException {
    StressOptions options = new StressOptions().iterations(0).invocationsPerIteration(200);
    scenarios().forEach(options::addCustomScenario);
    options.check(TimedSubject.class);
  }

  private static List<ExecutionScenario> scenarios() throws NoSuchMethodException {
    List<ExecutionScenario> scenarios = new ArrayList<>();
    for (String load : List.of("load", "loadFromAStage", "failToLoad")) {
      scenarios.add(
          new ExecutionScenario(
              List.of(),
              List.of(call(load), call("changeInvalidateAndRead")),
              call("holdsNothingOutdated"),
              null));
    }
    return scenarios;
  }

  private static List<Actor> call(String method) throws NoSuchMethodException {
    return List.of(new Actor(Subject.class.getMethod(method), List.of()));
  }

  public static class TimedSubject extends Subject {
    public TimedSubject() {
      super(CacheBuilder.newBuilder().loadTimeout(Duration.ofMinutes(1)).expiryJitter(0.5));
    }
  }

  /** A cache whose one key has expired with the source's first value. */
  public static class Subject {
    private final AtomicInteger source = new AtomicInteger(1);
    private final AtomicLong time = new AtomicLong();
    private final Cache<Integer, Integer> cache;

    public Subject() {
      this(CacheBuilder.newBuilder());
    }

    Subject(CacheBuilder<Object, Object> builder) {
      cache =
          builder
              .concurrencyLevel(1)
              .ticker(time::get)
              .expireAfterWrite(Duration.ofNanos(100))
              .staleIfError(Duration.ofDays(1))
              .refreshBackoff(Duration.ZERO)
              .build();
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
