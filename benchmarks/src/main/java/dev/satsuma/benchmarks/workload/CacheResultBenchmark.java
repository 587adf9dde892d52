package dev.satsuma.benchmarks.workload;

import static java.util.Objects.requireNonNull;

import com.arjuna.ats.arjuna.common.arjPropertyManager;
import com.arjuna.ats.internal.arjuna.objectstore.VolatileStore;
import com.arjuna.ats.internal.arjuna.utils.UuidProcessId;
import com.arjuna.ats.jta.cdi.TransactionExtension;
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
import jakarta.transaction.TransactionManager;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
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

  /** What the callers have to do with JTA. */
  public enum Jta {
    /** The application has no transaction manager. */
    ABSENT,
    /** It has Narayana, and the caller is outside a transaction. */
    OUTSIDE,
    /** The caller is in a transaction that has only had hits. */
    INSIDE,
    /** The caller's transaction has changed another key of the cache. */
    CHANGED
  }

  @Param("ABSENT")
  public Jta jta;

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

    @CacheRemove(cacheName = CACHE)
    public void remove(String key) {}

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
    var initializer =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addBeanClasses(Titles.class, Managers.class)
            .addExtensions(new Extension[] {new CachingExtension()});
    if (jta != Jta.ABSENT) {
      // Narayana then opens no socket, and writes no log.
      arjPropertyManager.getCoordinatorEnvironmentBean().setTransactionStatusManagerEnable(false);
      arjPropertyManager.getCoreEnvironmentBean().setProcessImplementation(new UuidProcessId());
      arjPropertyManager
          .getObjectStoreEnvironmentBean()
          .setObjectStoreType(VolatileStore.class.getName());
      initializer.addExtensions(new Extension[] {new TransactionExtension()});
    }
    container = initializer.initialize();
    titles = container.select(Titles.class).get();
    Arrays.stream(keys).forEach(titles::find);
  }

  /** A thread's state. */
  @State(Scope.Thread)
  public static class Caller extends Turn {
    @Setup(Level.Iteration)
    public void begin(CacheResultBenchmark benchmark) throws Exception {
      if (benchmark.jta == Jta.INSIDE || benchmark.jta == Jta.CHANGED) {
        benchmark.transactions().begin();
      }
      if (benchmark.jta == Jta.CHANGED) {
        benchmark.titles.remove("another key");
      }
    }

    @TearDown(Level.Iteration)
    public void commit(CacheResultBenchmark benchmark) throws Exception {
      if (benchmark.jta == Jta.INSIDE || benchmark.jta == Jta.CHANGED) {
        benchmark.transactions().commit();
      }
    }

    @TearDown
    public void finish(CacheResultBenchmark benchmark, ThreadParams thread) {
      if (thread.getThreadIndex() == 0) {
        benchmark.stop();
      }
    }
  }

  private TransactionManager transactions() {
    return com.arjuna.ats.jta.TransactionManager.transactionManager();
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
