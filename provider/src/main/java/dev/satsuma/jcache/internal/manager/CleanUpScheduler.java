package dev.satsuma.jcache.internal.manager;

import dev.satsuma.cache.internal.expiry.Sweeps;
import dev.satsuma.jcache.internal.store.Store;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Cleans a cache up periodically, so that listeners hear of expiry while the cache is idle. The
 * manager's timer only hands the work to the cache's executor, so that one cache's slow listener
 * delays no other's events. The caller makes one call at a time.
 */
final class CleanUpScheduler {
  private final ScheduledExecutorService timer;
  private final Executor relay;
  private final Executor executor;
  private final Store<?, ?> store;
  private final BooleanSupplier hasExpiryListener;

  /** Whether the executor has a clean-up, so that a stalled executor is never given a second. */
  private final AtomicBoolean submitted = new AtomicBoolean();

  private volatile boolean entriesCanExpire;
  private @Nullable Future<?> task;

  /**
   * Takes the manager's timer and the cache's executor.
   *
   * @param relay where the executor is called. If that call may block or run the task, this must
   *     not be the timer's thread, on which time limits and the coarse clock depend.
   */
  CleanUpScheduler(
      ScheduledExecutorService timer,
      Executor relay,
      Executor executor,
      Store<?, ?> store,
      BooleanSupplier hasExpiryListener) {
    this.timer = timer;
    this.relay = relay;
    this.executor = executor;
    this.store = store;
    this.hasExpiryListener = hasExpiryListener;
  }

  /** Returns whether entries can expire or be collected. Any thread may ask at any time. */
  boolean entriesCanExpire() {
    return entriesCanExpire;
  }

  /** Notes that entries can expire or be collected. It takes effect at the next {@link #update}. */
  void expectExpiry() {
    entriesCanExpire = true;
  }

  /** Runs the timer only while entries can expire and someone listens for that. */
  void update() {
    if (!entriesCanExpire || !hasExpiryListener.getAsBoolean()) {
      stop();
    } else if (task == null) {
      task = Sweeps.start(timer, this, CleanUpScheduler::submit);
    }
  }

  void stop() {
    if (task != null) {
      task.cancel(/* mayInterruptIfRunning= */ false);
      task = null;
    }
  }

  private void submit() {
    if (submitted.compareAndSet(false, true)) {
      handOver(relay, () -> handOver(executor, this::cleanUp));
    }
  }

  private void handOver(Executor next, Runnable step) {
    try {
      next.execute(step);
    } catch (RuntimeException | OutOfMemoryError refused) {
      // The next tick tries again.
      submitted.set(false);
    }
  }

  private void cleanUp() {
    try {
      store.cleanUp();
    } finally {
      submitted.set(false);
    }
  }
}
