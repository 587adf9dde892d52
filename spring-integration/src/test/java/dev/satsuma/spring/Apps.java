package dev.satsuma.spring;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** Starts real Boot applications, and calls them from several threads. */
final class Apps {
  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @EnableCaching
  @Import(Methods.class)
  static class App {}

  private Apps() {}

  static SpringApplicationBuilder app(Class<?>... more) {
    return new SpringApplicationBuilder(more).sources(App.class);
  }

  static ConfigurableApplicationContext start(String... arguments) {
    return app().run(arguments);
  }

  static SatsumaCache<?, ?> nativeCache(ApplicationContext context, String name) {
    return (SatsumaCache<?, ?>) context.getBean(CacheManager.class).getCache(name).getNativeCache();
  }

  @SuppressWarnings("unchecked")
  static SatsumaConfiguration<?, ?> settings(ApplicationContext context, String name) {
    return nativeCache(context, name).getConfiguration(SatsumaConfiguration.class);
  }

  static <T> T result(Future<T> future) {
    try {
      return future.get(60, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new RuntimeException(e);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(e);
    }
  }

  static <T> Future<T> inBackground(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    new Thread(task).start();
    return task;
  }

  static <T> T onAnotherThread(Callable<T> work) {
    return result(inBackground(work));
  }

  /** Starts the work, and returns once it is waiting for a future or has ended. */
  static <T> Future<T> untilItWaits(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    Thread thread = new Thread(task);
    thread.start();
    while (!task.isDone() && !waitsForAFuture(thread)) {
      LockSupport.parkNanos(100_000);
    }
    return task;
  }

  private static boolean waitsForAFuture(Thread thread) {
    Object blocker = LockSupport.getBlocker(thread);
    return blocker != null && blocker.getClass().getEnclosingClass() == CompletableFuture.class;
  }
}
