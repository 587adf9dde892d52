package dev.satsuma.redis;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCacheMXBean;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.MalformedObjectNameException;
import javax.management.ObjectName;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Nodes in one JVM, each with its own manager and connections, closed after each test. */
final class Nodes implements AfterEachCallback {
  static final int TIMEOUT_SECONDS = 60;

  private final List<CacheManager> managers = new ArrayList<>();

  CacheManager manager() {
    CachingProvider provider = Caching.getCachingProvider();
    var loader = new ClassLoader(Nodes.class.getClassLoader()) {};
    CacheManager manager = provider.getCacheManager(provider.getDefaultURI(), loader);
    managers.add(manager);
    return manager;
  }

  <K, V> Cache<K, V> open(String uri) {
    return open(uri, configuration -> {});
  }

  <K, V> Cache<K, V> open(String uri, Consumer<SatsumaConfiguration<K, V>> settings) {
    return open(uri, "c", settings);
  }

  <K, V> Cache<K, V> open(String uri, String name, Consumer<SatsumaConfiguration<K, V>> settings) {
    var configuration = new SatsumaConfiguration<K, V>().setShared(uri);
    // Caches that agree in their timeout would share connections.
    configuration.setSharedOption("timeout", (30_000 + managers.size()) + "ms");
    settings.accept(configuration);
    return manager().createCache(name, configuration);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    managers.forEach(CacheManager::close);
    managers.clear();
  }

  static SatsumaCache<?, ?> satsuma(Cache<?, ?> cache) {
    return cache.unwrap(SatsumaCache.class);
  }

  /**
   * Returns the MXBean of a cache with statistics. No other open cache of its name may have one.
   */
  static SatsumaCacheMXBean bean(Cache<?, ?> cache) {
    try {
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      Set<ObjectName> names =
          server.queryNames(new ObjectName("dev.satsuma:Cache=" + cache.getName() + ",*"), null);
      assertThat(names).hasSize(1);
      return JMX.newMXBeanProxy(server, names.iterator().next(), SatsumaCacheMXBean.class);
    } catch (MalformedObjectNameException e) {
      throw new AssertionError(e);
    }
  }

  /** Reads until the node has near copies of the keys, and of no others. */
  @SafeVarargs
  static <K> void warm(Cache<K, ?> cache, K... keys) {
    eventually(
        () -> {
          for (K key : keys) {
            assertThat(cache.get(key)).isNotNull();
          }
          // An invalidation that was on its way arrives before this reply.
          assertThat(cache.iterator()).hasNext();
          assertThat(satsuma(cache).size()).isEqualTo(keys.length);
        });
  }

  /** Repeats a check until it passes. */
  static void eventually(Runnable check) {
    long deadline = System.nanoTime() + SECONDS.toNanos(TIMEOUT_SECONDS);
    while (true) {
      try {
        check.run();
        return;
      } catch (AssertionError | CacheException | UncheckedIOException e) {
        if (System.nanoTime() - deadline > 0) {
          throw e;
        }
        LockSupport.parkNanos(10_000_000);
      }
    }
  }

  static boolean isParked(Thread thread) {
    return thread.getState() == Thread.State.WAITING
        || thread.getState() == Thread.State.TIMED_WAITING;
  }

  static <T> Future<T> inBackground(Callable<T> task) {
    var future = new FutureTask<>(task);
    var thread = new Thread(future);
    thread.setDaemon(true);
    thread.start();
    return future;
  }

  /** Starts a task, and returns once it is parked inside a class of the given simple name. */
  static <T> Future<T> waitingIn(String className, Callable<T> task) {
    var started = new CompletableFuture<Thread>();
    Future<T> future =
        inBackground(
            () -> {
              started.complete(Thread.currentThread());
              return task.call();
            });
    Thread thread = started.join();
    eventually(
        () -> {
          assertThat(thread.getStackTrace())
              .anyMatch(at -> at.getClassName().endsWith("." + className));
          assertThat(isParked(thread)).isTrue();
        });
    return future;
  }

  static void await(CountDownLatch latch) {
    try {
      assertThat(latch.await(TIMEOUT_SECONDS, SECONDS)).isTrue();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  /** Stops or continues a process that the test started. */
  static void signal(String signal, long pid) throws IOException, InterruptedException {
    assertThat(new ProcessBuilder("sh", "-c", "kill -" + signal + " " + pid).start().waitFor())
        .isZero();
  }

  static long increment(Cache<String, Long> cache, String key) {
    return cache.invoke(
        key,
        (entry, arguments) -> {
          entry.setValue(entry.exists() ? entry.getValue() + 1 : 1);
          return entry.getValue();
        });
  }
}
