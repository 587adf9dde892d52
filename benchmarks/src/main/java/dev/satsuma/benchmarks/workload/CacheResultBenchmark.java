package dev.satsuma.benchmarks.workload;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.JCaches;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.cdi.CachingExtension;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.inject.Singleton;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheResult;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** A hit on a {@code CacheResult} method in Weld, with Satsuma's interceptors on each provider. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and runs the set-up.
public class CacheResultBenchmark {
  private static final String CACHE = "titles";

  @Param("LRU")
  public Contender contender;

  private final String[] keys = Keys.strings(Turn.KEYS);
  private CacheManager manager;
  private SeContainer container;
  private Titles titles;

  /** The application's bean. */
  @ApplicationScoped
  public static class Titles {
    private final AtomicInteger misses = new AtomicInteger();

    @CacheResult(cacheName = CACHE)
    public String find(String key) {
      misses.incrementAndGet();
      return key;
    }

    public int misses() {
      return misses.get();
    }
  }

  /** Hands the container the contender's manager. */
  @Dependent
  public static class Managers {
    private static final AtomicReference<CacheManager> CHOSEN = new AtomicReference<>();

    @Produces
    @Singleton
    CacheManager manager() {
      return requireNonNull(CHOSEN.get());
    }
  }

  @Setup
  public void start() {
    manager =
        JCaches.create(contender, CACHE, Spec.bounded(Object.class, Object.class, 65_536))
            .getCacheManager();
    Managers.CHOSEN.set(manager);
    container =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addBeanClasses(Titles.class, Managers.class)
            .addExtensions(new Extension[] {new CachingExtension()})
            .initialize();
    titles = container.select(Titles.class).get();
    Arrays.stream(keys).forEach(titles::find);
  }

  /** A thread's state. */
  @State(Scope.Thread)
  public static class Caller extends Turn {
    @TearDown
    public void finish(CacheResultBenchmark benchmark, ThreadParams thread) {
      if (thread.getThreadIndex() == 0) {
        benchmark.stop();
      }
    }
  }

  private void stop() {
    int misses = titles.misses();
    container.close();
    manager.close();
    if (misses != keys.length) {
      throw new IllegalStateException(misses + " misses for " + keys.length + " keys");
    }
  }

  @Benchmark
  public String hit(Caller caller) {
    return titles.find(keys[caller.next()]);
  }
}
