package dev.satsuma.jcache.internal.manager;

import dev.satsuma.cache.internal.expiry.Sweeps;
import dev.satsuma.jcache.internal.store.Store;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Finds one cache's expired entries while it is idle. The manager's timer only hands the sweep to
 * the cache's executor, so that one cache's slow listener delays no other's events.
 */
final class Sweeper {
  private final ScheduledExecutorService timer;
  private final Executor executor;
  private final Store<?, ?> store;
  private final AtomicBoolean pending = new AtomicBoolean();
  private volatile boolean entriesMayDie;
  private @Nullable Future<?> task;

  Sweeper(
      ScheduledExecutorService timer, Executor executor, Store<?, ?> store, boolean entriesMayDie) {
    this.timer = timer;
    this.executor = executor;
    this.store = store;
    this.entriesMayDie = entriesMayDie;
  }

  boolean expectsDeaths() {
    return entriesMayDie;
  }

  /** Takes effect at the next {@link #setWanted}. */
  void expectDeaths() {
    entriesMayDie = true;
  }

  /** Sweeps if someone wants to hear and there can be anything to find. One call at a time. */
  void setWanted(boolean wanted) {
    boolean running = wanted && entriesMayDie;
    if (running && task == null) {
      task = Sweeps.start(timer, this, Sweeper::handOver);
    } else if (!running && task != null) {
      task.cancel(false);
      task = null;
    }
  }

  private void handOver() {
    if (pending.compareAndSet(false, true)) {
      try {
        executor.execute(this::sweep);
      } catch (RejectedExecutionException busy) {
        pending.set(false);
      }
    }
  }

  private void sweep() {
    try {
      store.cleanUp();
    } finally {
      pending.set(false);
    }
  }
}
