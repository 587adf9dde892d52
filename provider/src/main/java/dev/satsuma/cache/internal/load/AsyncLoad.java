package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.Timeout;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One asynchronous caller's load of some keys. It takes the same steps as a blocking caller, but
 * where that would wait, it leaves a callback and goes on when that is run.
 *
 * <p>One thread at a time advances it: the caller, and then whichever takes the callback from the
 * latch that it was left on.
 */
final class AsyncLoad<K, V, T extends @Nullable Object> {
  /** Turns the loads, all done or one failed, into the future's value. */
  interface Finisher<K, V, T extends @Nullable Object> {
    T finish(List<KeyLoad<K, V>> loads) throws LoadException;
  }

  private final LoadContext<K, V> context;
  private final LoaderRunner runner;
  private final Executor executor;
  private final Executor callbacks;
  private final LoadPlan<K, V, ?, ?> plan;
  private final Finisher<K, V, T> finisher;
  private final @Nullable ClassLoader classLoader = Thread.currentThread().getContextClassLoader();
  private final CompletableFuture<T> future = new CompletableFuture<>();
  private final Runnable advance = this::advance;
  private final Runnable abort = this::abort;

  private final List<KeyLoad<K, V>> loads = new ArrayList<>();
  private final Queue<KeyLoad<K, V>> waiting = new ArrayDeque<>();
  private volatile Timeout timeout = Timeout.NONE;
  private volatile @Nullable OwnedLatch awaited;
  private volatile @Nullable Job<?, ?> job;
  private volatile boolean aborted;
  private volatile boolean answered;

  /**
   * Prepares a load that has not begun.
   *
   * @param executor runs a blocking loader
   * @param callbacks runs the future's dependent stages, where they would delay another caller
   */
  AsyncLoad(
      LoadContext<K, V> context,
      LoaderRunner runner,
      Executor executor,
      Executor callbacks,
      LoadPlan<K, V, ?, ?> plan,
      Finisher<K, V, T> finisher) {
    this.context = context;
    this.runner = runner;
    this.executor = executor;
    this.callbacks = callbacks;
    this.plan = plan;
    this.finisher = finisher;
  }

  CompletableFuture<T> start(Collection<K> keys, LoadMode mode) {
    StackGuard guard = StackGuard.enter();
    try {
      timeout = runner.startTimeout(abort);
      context.waits().addCloseAction(abort);
      keys.forEach(key -> loads.add(new KeyLoad<>(context, key, mode, timeout)));
      Job<?, ?> first = attemptPending();
      advance();
      if (first != null && plan.loader().kind() == Loader.Kind.ASYNC) {
        first.run();
      } else if (first != null) {
        submit(first);
      }
    } catch (Throwable e) {
      complete(() -> future.completeExceptionally(e));
    } finally {
      guard.exit();
    }
    return future;
  }

  /** Looks at each pending key, and returns the job for those that it has claimed, if any. */
  private @Nullable Job<?, ?> attemptPending() {
    LoadBatch<K, V> batch = new LoadBatch<>(context);
    Job<?, ?> next = new Job<>(batch, plan);
    List<KeyLoad<K, V>> others = new ArrayList<>();
    try {
      for (KeyLoad<K, V> load : loads) {
        if (load.isPending() && load.attempt()) {
          batch.add(load.delegate());
          waiting.add(load);
        } else if (load.isWaiting()) {
          others.add(load);
        }
        load.notifyListenersLater();
      }
    } catch (Throwable e) {
      next.reject(e);
      throw e;
    }
    boolean claimed = !waiting.isEmpty();
    // Its own keys come first, so that their failure does not wait for other callers' loads.
    waiting.addAll(others);
    if (!claimed) {
      return null;
    }
    job = next;
    return next;
  }

  private void submit(Job<?, ?> next) {
    Executor target = runner.executor(executor, loads);
    next.submit(task -> target.execute(ContextClassLoaders.bind(classLoader, task)));
  }

  /** Goes on until it must wait or is done. It runs no user code that could block this thread. */
  private void advance() {
    Job<?, ?> next = null;
    try {
      while (awaitAll()) {
        if (loads.stream().anyMatch(KeyLoad::hasFailed)
            || loads.stream().noneMatch(KeyLoad::isPending)) {
          T value = finisher.finish(loads);
          complete(() -> future.complete(value));
          break;
        }
        next = attemptPending();
      }
    } catch (Throwable e) {
      Throwable failure = e instanceof LoadException failed ? failed.reason() : e;
      complete(() -> future.completeExceptionally(failure));
    }
    if (next != null) {
      submit(next);
    }
  }

  /** Returns false if it has left a callback, after which this thread must change nothing. */
  private boolean awaitAll() {
    for (KeyLoad<K, V> load; (load = waiting.peek()) != null; waiting.remove()) {
      OwnedLatch latch = load.obstacle();
      if (latch instanceof NoticeQueue queue && queue.owner() == null) {
        context.dispatcher().deliverLater(List.of(queue));
      }
      awaited = latch;
      // An abort that came too early to find the callback is seen here.
      if (latch.addCallback(advance) && !(isAborted() && latch.removeCallback(advance))) {
        return false;
      }
      if (!latch.isOpen()) {
        abortJob();
      }
      if (latch.isOpen()) {
        load.resume();
      } else {
        load.giveUp(abortReason());
      }
      if (plan.isBulk()) {
        load.acceptOmission();
      }
      if (load.hasFailed()) {
        return true;
      }
    }
    if (isAborted()) {
      loads.stream().filter(KeyLoad::isPending).forEach(load -> load.giveUp(abortReason()));
    }
    return true;
  }

  private boolean isAborted() {
    return aborted || context.waits().isClosed();
  }

  private Throwable abortReason() {
    return context.waits().isClosed() ? context.waits().closedException() : timeout.exception();
  }

  /** Ends the load, as its time is up or its cache is closed. */
  private void abort() {
    aborted = true;
    abortJob();
    OwnedLatch latch = awaited;
    if (latch != null && latch.removeCallback(advance)) {
      advance();
    }
  }

  private void abortJob() {
    Job<?, ?> current = job;
    if (current != null) {
      current.abort(abortReason());
    }
  }

  /** Completes the future, where its dependent stages can delay no other caller. */
  private void complete(Runnable completion) {
    answered = true;
    Job<?, ?> current = job;
    // One key's failure can answer the caller while its job has others, which must still time out.
    if (current == null || current.isFinished() || loads.stream().noneMatch(KeyLoad::isWaiting)) {
      disarm();
    }
    if (current == null || !current.tryDefer(completion)) {
      handOff(completion);
    }
  }

  private void disarm() {
    timeout.close();
    context.waits().removeCloseAction(abort);
  }

  /** A stage may end another load, whose stages end a third, so a deep chain changes threads. */
  private void completeHere(Runnable completion) {
    if (StackGuard.isRecursing()) {
      handOff(completion);
      return;
    }
    StackGuard guard = StackGuard.enter();
    try {
      completion.run();
    } finally {
      guard.exit();
    }
  }

  private void handOff(Runnable completion) {
    try {
      if (future.getNumberOfDependents() > 0) {
        callbacks.execute(ContextClassLoaders.bind(classLoader, completion));
        return;
      }
    } catch (RuntimeException | OutOfMemoryError noThread) {
      // Completing it here is better than never.
    }
    completion.run();
  }

  /** This caller's own load. The thread that ends it works for this caller alone. */
  private final class Job<I, O> extends LoadJob<K, V, I, O> {
    private volatile @Nullable Thread closer;
    private @Nullable Runnable deferred;

    Job(LoadBatch<K, V> batch, LoadPlan<K, V, I, O> jobPlan) {
      super(batch, jobPlan, runner);
    }

    /** Keeps the future's completion for later, if this thread is releasing this job's keys. */
    boolean tryDefer(Runnable completion) {
      if (!Thread.currentThread().equals(closer)) {
        return false;
      }
      deferred = completion;
      return true;
    }

    @Override
    protected void close(LoadBatch<K, V> batch, @Nullable Throwable failure) {
      boolean announced = batch.hasAnnounced();
      // The thread that completes a stage or aborts a job has other work, which must not wait.
      boolean mayBlock = plan.loader().kind() != Loader.Kind.ASYNC && failure == null;
      closer = Thread.currentThread();
      try {
        if (announced) {
          // A synchronous listener comes before the result, and its failure takes the result's
          // place.
          batch.close();
        } else if (mayBlock) {
          batch.releaseAll();
        } else {
          batch.closeWithoutBlocking();
        }
      } catch (Throwable e) {
        deferred = () -> future.completeExceptionally(e);
      }
      closer = null;
      if (answered && equals(job)) {
        disarm();
      }
      if (deferred != null && (isAborted() || isRejected())) {
        handOff(deferred);
      } else if (deferred != null) {
        completeHere(deferred);
      }
      if (mayBlock && !announced) {
        batch.close();
      }
    }
  }
}
