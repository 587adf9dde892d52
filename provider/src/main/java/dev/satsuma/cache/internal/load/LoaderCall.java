package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.Futures;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One call of a loader, which another thread may abort. It finishes exactly once: with what the
 * loader gave, or with the reason for the abort, after which the loader's own result is ignored.
 */
abstract class LoaderCall<I, O> implements Runnable {
  private enum State {
    NEW,
    STARTED,
    FINISHED
  }

  private final Loader<I, O> loader;
  private final StuckCalls stuck;
  private final ReentrantLock lock = new ReentrantLock();

  // The lock guards these.
  private State state = State.NEW;
  private long startTime;
  private @Nullable Thread runner;
  private boolean interrupted;
  private @Nullable CompletionStage<?> stage;

  LoaderCall(Loader<I, O> loader, StuckCalls stuck) {
    this.loader = loader;
    this.stuck = stuck;
  }

  /** Returns the loader's input, or null to finish with no call. It runs once, before all else. */
  protected abstract @Nullable I prepare();

  /** Returns the keys that the call serves, which do not change once it is prepared. */
  protected abstract List<? extends Hashed> keys();

  /** Says that the loader has returned, though its stage may be pending. */
  protected void returned() {}

  /** Takes the outcome, on whichever thread brought it about. It must not throw. */
  protected abstract void finished(@Nullable O result, @Nullable Throwable failure);

  /** Says that {@link #prepare} found nothing to load. */
  protected void skipped() {}

  @Override
  public final void run() {
    CompletionStage<? extends @Nullable O> started;
    try {
      started = start();
    } catch (Throwable e) {
      if (e instanceof InterruptedException && !isFinished()) {
        Thread.currentThread().interrupt();
      }
      finish(null, e);
      return;
    }
    if (started != null) {
      started.whenComplete(
          (result, failure) -> finish(result, failure == null ? null : Failures.unwrap(failure)));
    }
  }

  private @Nullable CompletionStage<? extends @Nullable O> start() {
    I input;
    lock.lock();
    try {
      if (state != State.NEW) {
        return null;
      }
      input = prepareLocked();
      runner = input == null ? null : Thread.currentThread();
    } finally {
      lock.unlock();
    }
    if (input == null) {
      skipped();
      return null;
    }
    CompletionStage<? extends @Nullable O> started = null;
    try {
      started = loader.start(input);
    } finally {
      leaveLoader(started);
    }
    return started;
  }

  private @Nullable I prepareLocked() {
    state = State.STARTED;
    startTime = System.nanoTime();
    I input = prepare();
    if (input == null) {
      state = State.FINISHED;
    }
    return input;
  }

  private void leaveLoader(@Nullable CompletionStage<?> started) {
    boolean aborted;
    lock.lock();
    try {
      runner = null;
      stage = started;
      aborted = interrupted;
      if (aborted) {
        // The interrupt was meant for the loader, and not for whatever this thread does next.
        Thread.interrupted();
        stuck.remove(keys());
      } else {
        returned();
      }
    } finally {
      lock.unlock();
    }
    if (aborted) {
      Futures.cancel(started);
    }
  }

  final boolean isFinished() {
    lock.lock();
    try {
      return state == State.FINISHED;
    } finally {
      lock.unlock();
    }
  }

  private void finish(@Nullable O result, @Nullable Throwable failure) {
    lock.lock();
    try {
      if (state == State.FINISHED) {
        return;
      }
      state = State.FINISHED;
    } finally {
      lock.unlock();
    }
    report(result, failure);
  }

  /** Finishes the call now, unless it has finished: it is not run, or interrupted, or cancelled. */
  final void abort(Throwable reason) {
    CompletionStage<?> pending;
    boolean needless = false;
    lock.lock();
    try {
      if (state == State.FINISHED) {
        return;
      }
      try {
        needless = state == State.NEW && prepareLocked() == null;
      } catch (Throwable e) {
        Failures.merge(reason, e);
      }
      state = State.FINISHED;
      pending = stage;
      if (runner != null) {
        interrupted = true;
        stuck.add(keys());
        runner.interrupt();
      }
    } finally {
      lock.unlock();
    }
    if (needless) {
      skipped();
    } else {
      report(null, reason);
      Futures.cancel(pending);
    }
  }

  private void report(@Nullable O result, @Nullable Throwable failure) {
    Throwable outcome = failure;
    Loader.Meter<O> meter = loader.meter();
    try {
      if (meter != null) {
        meter.record(System.nanoTime() - startTime, result, failure);
      }
    } catch (Throwable e) {
      outcome = Failures.merge(failure, e);
    }
    finished(result, outcome);
  }
}
