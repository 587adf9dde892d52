package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Failures;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A call of a loader that commits its own batch, as no thread is waiting to do that. */
abstract class LoadJob<K, V, I, O> extends LoaderCall<I, O> {
  private final LoadBatch<K, V> batch;
  private final LoadPlan<K, V, I, O> plan;
  private volatile boolean rejected;

  LoadJob(LoadBatch<K, V> batch, LoadPlan<K, V, I, O> plan, LoaderRunner runner) {
    super(plan.loader(), runner.stuckCalls());
    this.batch = batch;
    this.plan = plan;
  }

  /**
   * Closes the batch, which has been committed or has failed. It must not throw.
   *
   * @param failure what the loader or the commit threw, if anything
   */
  protected abstract void close(LoadBatch<K, V> committed, @Nullable Throwable failure);

  /** Returns true if it has given the running loads to other jobs, instead of failing them. */
  protected boolean passOn(LoadBatch<K, V> failed, Throwable failure) {
    return false;
  }

  /** Submits the job, or rejects it if the executor refuses. */
  final void submit(Executor executor) {
    try {
      executor.execute(this);
    } catch (Throwable e) {
      reject(e);
    }
  }

  /** Ends a job that will not run. Those who wait for its keys try for themselves. */
  final void reject(Throwable reason) {
    rejected = true;
    abort(reason);
  }

  final boolean isRejected() {
    return rejected;
  }

  @Override
  protected final @Nullable I prepare() {
    return batch.start() ? plan.input().apply(batch) : null;
  }

  @Override
  protected final List<KeyLoad<K, V>> keys() {
    return batch.running();
  }

  @Override
  protected final void returned() {
    batch.running().forEach(KeyLoad::disown);
  }

  @Override
  protected final void skipped() {
    close(batch, null);
  }

  @Override
  protected final void finished(@Nullable O result, @Nullable Throwable loaderFailure) {
    if (loaderFailure != null && passOn(batch, loaderFailure)) {
      return;
    }
    Throwable failure = loaderFailure;
    try {
      if (failure == null) {
        batch.running().forEach(KeyLoad::takeOwnership);
        plan.commit().accept(batch, result);
      }
    } catch (Throwable e) {
      failure = e;
    }
    try {
      Throwable cause = failure;
      if (cause != null && rejected) {
        batch.running().forEach(load -> load.failAlone(cause));
      } else if (cause != null) {
        batch.fail(cause);
      }
    } catch (Throwable e) {
      failure = Failures.merge(failure, e);
    }
    close(batch, failure);
  }
}
