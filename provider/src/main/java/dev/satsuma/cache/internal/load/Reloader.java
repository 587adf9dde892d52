package dev.satsuma.cache.internal.load;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.concurrent.Timeout;
import dev.satsuma.cache.internal.load.RefreshPolicy.OnMissing;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Runs the reloads of claimed entries, and logs their failures. */
final class Reloader<K, V> {
  private static final Logger LOG = System.getLogger(Reloader.class.getName());

  private final LoadContext<K, V> context;
  private final RefreshPolicy<K, V> policy;
  private final LoaderRunner runner;

  Reloader(LoadContext<K, V> context, RefreshPolicy<K, V> policy, LoaderRunner runner) {
    this.context = context;
    this.policy = policy;
    this.runner = runner;
  }

  /** Reloads for a blocking caller, who waits for the loader to return but not for its stage. */
  void reloadForCaller(RefreshClaim<K> claim) {
    KeyLoad<K, V> load = loadOf(claim);
    Job<?, ?> job = singleJob(load);
    if (!runner.hasTimeLimit()) {
      job.run();
      return;
    }
    OwnedLatch returned = new OwnedLatch(0, claim, null);
    try (Timeout timeout = runner.startTimeout()) {
      runner
          .timedExecutor(List.of(load))
          .execute(
              () -> {
                returned.takeOwnership();
                job.runWithinLimit();
                returned.open();
              });
      context.waits().awaitInterruptibly(returned, timeout);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (OwnedLatch.CycleException loaderWaitsForThisThread) {
      // The reload can go on once this caller has left with the old value.
    } catch (TimeoutException | RuntimeException | OutOfMemoryError e) {
      job.abort(e);
    }
  }

  /** Reloads a batch from the queue, on the executor's thread. */
  void reloadQueued(List<RefreshClaim<K>> claims) {
    if (policy.bulkReloader() != null) {
      bulkJob(claims.stream().map(this::loadOf).toList()).runWithinLimit();
    } else {
      claims.forEach(claim -> singleJob(loadOf(claim)).runWithinLimit());
    }
  }

  /** Fails reloads that the executor has refused. */
  void reject(List<RefreshClaim<K>> claims, Throwable reason) {
    claims.forEach(claim -> singleJob(loadOf(claim)).reject(reason));
  }

  private Job<?, ?> singleJob(KeyLoad<K, V> load) {
    Loader<Map.Entry<K, V>, V> loader = policy.reloader();
    if (loader == null) {
      return bulkJob(List.of(load));
    }
    return new Job<>(
        batchOf(List.of(load)),
        new LoadPlan<K, V, Map.Entry<K, V>, V>(
            loader,
            batch -> {
              V old = load.oldValue();
              return old == null ? null : Map.entry(load.key(), old);
            },
            (batch, value) -> commit(load, value),
            /* isBulk= */ false));
  }

  private Job<?, ?> bulkJob(List<KeyLoad<K, V>> loads) {
    return new Job<>(
        batchOf(loads),
        new LoadPlan<K, V, Set<K>, Map<K, V>>(
            requireNonNull(policy.bulkReloader()),
            LoadBatch::keys,
            this::commitAll,
            /* isBulk= */ true));
  }

  private KeyLoad<K, V> loadOf(RefreshClaim<K> claim) {
    return KeyLoad.of(context, claim.key(), claim);
  }

  private LoadBatch<K, V> batchOf(List<KeyLoad<K, V>> loads) {
    LoadBatch<K, V> batch = new LoadBatch<>(context);
    loads.forEach(batch::add);
    return batch;
  }

  private void commitAll(LoadBatch<K, V> batch, @Nullable Map<K, V> values) {
    Failures.forEach(
        batch.running(), load -> commit(load, values == null ? null : values.get(load.key())));
  }

  private void commit(KeyLoad<K, V> load, @Nullable V value) {
    if (value == null && policy.onMissing() == OnMissing.KEEP) {
      throw new CacheLoader.InvalidCacheLoadException("The loader gave no value for a refresh");
    }
    load.complete(value);
  }

  private final class Job<I, O> extends LoadJob<K, V, I, O> {
    private final boolean bulk;
    private final boolean endsAtClose;
    private final Runnable abortAtClose = this::abortAsClosed;
    private volatile Timeout timeout = Timeout.NONE;

    Job(LoadBatch<K, V> batch, LoadPlan<K, V, I, O> plan) {
      super(batch, plan, runner);
      this.bulk = plan.isBulk();
      // A blocking loader is interrupted only in a cache that has asked for that with a time limit.
      this.endsAtClose = plan.loader().kind() == Loader.Kind.ASYNC || runner.hasTimeLimit();
    }

    /** Runs the job. The time limit starts now, and covers a stage that the loader returns. */
    void runWithinLimit() {
      try {
        timeout = runner.startTimeout(() -> abort(timeout.exception()));
      } catch (RejectedExecutionException | WaitGroup.ClosedException shutDown) {
        reject(shutDown);
      }
      if (endsAtClose) {
        context.waits().addCloseAction(abortAtClose);
      }
      if (context.waits().isClosed()) {
        abortAsClosed();
      }
      run();
      if (isFinished()) {
        // It may have been aborted before there was anything to undo.
        disarm();
      }
    }

    private void abortAsClosed() {
      abort(context.waits().closedException());
    }

    private void disarm() {
      timeout.close();
      context.waits().removeCloseAction(abortAtClose);
    }

    /** A loader that has no bulk form reloads the keys one by one, under the same claims. */
    @Override
    protected boolean passOn(LoadBatch<K, V> batch, Throwable failure) {
      if (!bulk
          || policy.reloader() == null
          || !(failure instanceof CacheLoader.UnsupportedLoadingOperationException)) {
        return false;
      }
      disarm();
      batch.running().forEach(load -> singleJob(load).runWithinLimit());
      return true;
    }

    @Override
    protected void close(LoadBatch<K, V> batch, @Nullable Throwable failure) {
      disarm();
      try {
        batch.close();
      } catch (Throwable e) {
        LOG.log(Level.WARNING, "A listener threw on hearing of a refresh", e);
      }
      if (failure != null && !context.waits().isClosed()) {
        LOG.log(Level.WARNING, "A refresh failed; the old value stays", failure);
      }
    }
  }
}
