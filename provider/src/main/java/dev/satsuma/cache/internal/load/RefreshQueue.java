package dev.satsuma.cache.internal.load;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.concurrent.Scheduler;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The refreshes that wait for a thread. It holds claims and no values, and a claim leaves when it
 * is cancelled, so it never has more members than the cache has entries. The executor's tasks hold
 * nothing, and are about as many as there are batches, however long the executor stalls.
 */
final class RefreshQueue<C> {
  /** How long the first key of a batch waits for others. */
  private static final long GATHERING_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  /** Tasks beyond the need, in case the executor has dropped some without a word. */
  private static final int SPARE_TASKS = 16;

  private final int batchSize;
  private final Scheduler scheduler;
  private final Executor executor;
  private final Consumer<List<C>> run;
  private final BiConsumer<List<C>, Throwable> reject;

  /** Taken under a segment's lock, and never the other way round. */
  private final ReentrantLock lock = new ReentrantLock();

  private final Set<C> gathering = new LinkedHashSet<>();
  private final Set<C> ready = new LinkedHashSet<>();
  private @Nullable Future<?> timer;
  private int queuedTasks;

  RefreshQueue(
      int batchSize,
      Scheduler scheduler,
      Executor executor,
      Consumer<List<C>> run,
      BiConsumer<List<C>, Throwable> reject) {
    this.batchSize = batchSize;
    this.scheduler = scheduler;
    this.executor = executor;
    this.run = run;
    this.reject = reject;
  }

  /** Adds a claim under its segment's lock, so that its cancellation cannot come first. */
  void add(C claim) {
    lock.lock();
    try {
      gathering.add(claim);
    } finally {
      lock.unlock();
    }
  }

  void remove(C claim) {
    lock.lock();
    try {
      gathering.remove(claim);
      ready.remove(claim);
    } finally {
      lock.unlock();
    }
  }

  /**
   * Sends a full batch to the executor, or sets the timer of one that is not. It follows an add.
   */
  void dispatch() {
    lock.lock();
    try {
      if (gathering.size() < batchSize && (gathering.isEmpty() || trySetTimerLocked())) {
        return;
      }
    } finally {
      lock.unlock();
    }
    flush();
  }

  private boolean trySetTimerLocked() {
    try {
      if (timer == null) {
        timer = scheduler.schedule(this::flush, GATHERING_NANOS);
      }
      return true;
    } catch (RejectedExecutionException shutDown) {
      return false;
    }
  }

  private void flush() {
    int tasks;
    lock.lock();
    try {
      if (timer != null) {
        timer.cancel(false);
        timer = null;
      }
      int added = batches(gathering.size());
      ready.addAll(gathering);
      gathering.clear();
      tasks = Math.max(0, Math.min(added, batches(ready.size()) + SPARE_TASKS - queuedTasks));
      queuedTasks += tasks;
    } finally {
      lock.unlock();
    }
    for (int i = 0; i < tasks; i++) {
      try {
        executor.execute(this::drain);
      } catch (Throwable e) {
        beginTask();
        reject.accept(poll(), e);
      }
    }
  }

  /**
   * Runs the batches that are ready now, and no later ones: an executor may be a caller's thread.
   */
  private void drain() {
    for (int left = beginTask(); left > 0; left--) {
      List<C> batch = poll();
      if (batch.isEmpty()) {
        return;
      }
      run.accept(batch);
    }
  }

  /** Counts a task as out of the executor's queue, and returns the number of batches. */
  @CanIgnoreReturnValue
  private int beginTask() {
    lock.lock();
    try {
      queuedTasks = Math.max(0, queuedTasks - 1);
      return batches(ready.size());
    } finally {
      lock.unlock();
    }
  }

  private List<C> poll() {
    lock.lock();
    try {
      List<C> batch = new ArrayList<>();
      for (Iterator<C> claims = ready.iterator(); claims.hasNext() && batch.size() < batchSize; ) {
        batch.add(claims.next());
        claims.remove();
      }
      if (ready.isEmpty()) {
        // The executor is moving, so tasks that it may have dropped are no longer waited for.
        queuedTasks = 0;
      }
      return batch;
    } finally {
      lock.unlock();
    }
  }

  private int batches(int claims) {
    return claims == 0 ? 0 : (claims - 1) / batchSize + 1;
  }
}
