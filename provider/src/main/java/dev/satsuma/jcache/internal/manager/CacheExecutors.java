package dev.satsuma.jcache.internal.manager;

import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import dev.satsuma.jcache.internal.server.ManagedExecutor;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;

/**
 * Where one cache's background work runs. Loads and refreshes have separate limits, so that stalled
 * refreshes never delay a load that a caller waits for.
 */
record CacheExecutors(Executor loads, Executor refreshes, Executor listeners) {
  static CacheExecutors of(WorkerPool pool, ClassLoader loader) {
    UnaryOperator<Executor> managed = own -> ManagedExecutor.orElse(own, pool.timer(), loader);
    return new CacheExecutors(
        pool.newBoundedExecutor(WorkerPool.LOAD_THREADS, managed),
        pool.newBoundedExecutor(WorkerPool.REFRESH_THREADS, managed),
        managed.apply(pool.listenerExecutor()));
  }

  static CacheExecutors of(Executor executor) {
    return new CacheExecutors(executor, executor, executor);
  }

  /** Returns the same executors, running each task with this context class loader. */
  CacheExecutors using(ClassLoader loader) {
    return new CacheExecutors(
        ContextClassLoaders.using(loader, loads),
        ContextClassLoaders.using(loader, refreshes),
        ContextClassLoaders.using(loader, listeners));
  }
}
