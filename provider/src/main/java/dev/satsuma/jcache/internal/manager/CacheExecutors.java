package dev.satsuma.jcache.internal.manager;

import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import java.util.concurrent.Executor;

/**
 * Where one cache's background work runs. Loads and refreshes have separate limits, so that stalled
 * refreshes never delay a load that a caller waits for.
 */
record CacheExecutors(Executor loads, Executor refreshes, Executor listeners) {
  static CacheExecutors of(WorkerPool pool) {
    return new CacheExecutors(
        pool.newBoundedExecutor(WorkerPool.LOAD_THREADS),
        pool.newBoundedExecutor(WorkerPool.REFRESH_THREADS),
        pool.listenerExecutor());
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
