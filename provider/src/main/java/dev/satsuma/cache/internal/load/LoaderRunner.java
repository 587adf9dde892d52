package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.Scheduler;
import dev.satsuma.cache.internal.concurrent.Timeout;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Decides where a loader runs, and holds it to the cache's time limit. */
public final class LoaderRunner {
  /** Each has a caller blocked on it, so this is only a safeguard. */
  private static final int TIMED_THREADS = 1024;

  /** With this many threads stuck in loads that have timed out, new loads get only a few more. */
  private static final int MOST_STUCK = 32;

  private static final int CONGESTED_THREADS = 8;

  private final long limit;
  private final Scheduler scheduler;
  private final Executor background;
  private final Executor timed;
  private final Executor congested;
  private final Executor retries;
  private final WaitGroup waits;
  private final StuckCalls stuck = new StuckCalls();

  /**
   * Takes the time limit in nanoseconds, or {@link Lifetimes#FOREVER}.
   *
   * @param background runs the brief work that follows a timeout
   */
  public LoaderRunner(
      long limit, WorkerPool workers, Scheduler scheduler, Executor background, WaitGroup waits) {
    this.limit = limit;
    this.scheduler = scheduler;
    this.background = background;
    this.timed = ContextClassLoaders.propagating(workers.newBoundedExecutor(TIMED_THREADS));
    this.congested = ContextClassLoaders.propagating(workers.newBoundedExecutor(CONGESTED_THREADS));
    this.retries = ContextClassLoaders.propagating(workers.newBoundedExecutor(CONGESTED_THREADS));
    this.waits = waits;
  }

  boolean hasTimeLimit() {
    return limit != Lifetimes.FOREVER;
  }

  StuckCalls stuckCalls() {
    return stuck;
  }

  /** Starts the time limit of a blocking call, which wakes this thread when it expires. */
  Timeout startTimeout() {
    if (!hasTimeLimit()) {
      return Timeout.NONE;
    }
    Thread caller = Thread.currentThread();
    try {
      return Timeout.start(scheduler, limit, () -> LockSupport.unpark(caller));
    } catch (RejectedExecutionException e) {
      throw explain(e);
    }
  }

  /** A manager's threads end with its last cache, and a call that races with that must say so. */
  private RuntimeException explain(RejectedExecutionException refusal) {
    return waits.isClosed() ? waits.closedException() : refusal;
  }

  /** Starts a time limit whose action runs in the background. */
  Timeout startTimeout(Runnable action) {
    return hasTimeLimit()
        ? Timeout.start(scheduler, limit, () -> runInBackground(action))
        : Timeout.NONE;
  }

  /** Runs a task on one of the cache's own threads, or on this one if none can be had. */
  void runInBackground(Runnable task) {
    try {
      background.execute(task);
    } catch (RuntimeException | OutOfMemoryError noThread) {
      task.run();
    }
  }

  /**
   * Returns where to run some loads, which is on few threads while many ignore their interrupts.
   * Keys that are stuck already get threads apart, so that they cannot take those of the other
   * keys.
   */
  Executor executor(Executor preferred, List<? extends Hashed> keys) {
    if (stuck.count() < MOST_STUCK) {
      return preferred;
    }
    return keys.stream().anyMatch(key -> stuck.count(key.hash()) > 0) ? retries : congested;
  }

  /** Returns where to run a load whose blocking caller must be free to leave. */
  Executor timedExecutor(List<? extends Hashed> keys) {
    return executor(timed, keys);
  }

  /**
   * Calls a loader for a blocking caller, and throws what it threw. The caller keeps its claims and
   * commits the result, wherever the loader ran.
   */
  <I, O> @Nullable O call(
      Loader<I, O> loader, I input, List<? extends Hashed> keys, Timeout timeout) throws Exception {
    if (loader.kind() == Loader.Kind.ON_CALLER_THREAD
        || (loader.kind() == Loader.Kind.BLOCKING && !hasTimeLimit())) {
      return callHere(loader, input);
    } else if (timeout.hasExpired()) {
      throw timeout.exception();
    }
    AwaitedCall<I, O> call = new AwaitedCall<>(loader, input, keys, stuck);
    try {
      if (hasTimeLimit()) {
        timedExecutor(keys).execute(call);
      } else {
        call.run();
      }
      waits.awaitInterruptibly(call.done, timeout);
    } catch (RejectedExecutionException e) {
      call.abort(e);
      throw explain(e);
    } catch (Throwable e) {
      call.abort(e);
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      throw e;
    }
    Failures.throwIfAny(call.failure);
    return call.result;
  }

  private static <I, O> @Nullable O callHere(Loader<I, O> loader, I input) {
    Loader.Meter<O> meter = loader.meter();
    long start = meter == null ? 0 : System.nanoTime();
    O result;
    try {
      result = loader.call(input);
    } catch (Throwable e) {
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      if (meter != null) {
        meter.record(System.nanoTime() - start, null, e);
      }
      throw e;
    }
    if (meter != null) {
      meter.record(System.nanoTime() - start, result, null);
    }
    return result;
  }

  /** A call that hands its outcome to a waiting thread. */
  private static final class AwaitedCall<I, O> extends LoaderCall<I, O> {
    private final OwnedLatch done = new OwnedLatch(0, AwaitedCall.class, null);
    private final I input;
    private final List<? extends Hashed> keys;
    private @Nullable O result;
    private @Nullable Throwable failure;

    AwaitedCall(Loader<I, O> loader, I input, List<? extends Hashed> keys, StuckCalls stuck) {
      super(loader, stuck);
      this.input = input;
      this.keys = keys;
    }

    @Override
    protected List<? extends Hashed> keys() {
      return keys;
    }

    @Override
    protected I prepare() {
      done.takeOwnership();
      return input;
    }

    @Override
    protected void returned() {
      done.disown();
    }

    @Override
    protected void finished(@Nullable O loaded, @Nullable Throwable thrown) {
      result = loaded;
      failure = thrown;
      done.open();
    }
  }
}
