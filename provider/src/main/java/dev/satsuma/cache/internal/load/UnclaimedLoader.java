package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.Timeout;
import dev.satsuma.cache.internal.table.References;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Calls loaders for a store that claims its keys and keeps its entries elsewhere. Nothing is shared
 * or stored, but each call is timed, interrupted and counted as stuck like any other load.
 */
public final class UnclaimedLoader<K> {
  private final References<K, ?> references;
  private final WaitGroup waits;
  private final LoaderRunner runner;
  private final Executor executor;

  /** Takes where blocking loaders run for callers that do not wait. */
  public UnclaimedLoader(LoadContext<K, ?> context, LoaderRunner runner, Executor executor) {
    this.references = context.references();
    this.waits = context.waits();
    this.runner = runner;
    this.executor = executor;
  }

  /** Calls a loader whose input stands for these keys, and waits for its result. */
  public <I, O> @Nullable O call(Loader<I, O> loader, I input, Collection<K> keys)
      throws LoadException {
    try (Timeout timeout = runner.startTimeout()) {
      return runner.call(loader, input, hashes(keys), timeout);
    } catch (Exception e) {
      throw new LoadException(e);
    }
  }

  /** Like {@link #call}, without waiting. The future's dependent stages must not block. */
  public <I, O> CompletableFuture<@Nullable O> start(
      Loader<I, O> loader, I input, Collection<K> keys) {
    AsyncCall<I, O> call = new AsyncCall<>(loader, input, hashes(keys));
    try {
      call.arm();
      if (loader.kind() == Loader.Kind.ASYNC) {
        call.run();
      } else {
        ContextClassLoaders.propagating(runner.executor(executor, call.keys)).execute(call);
      }
    } catch (RuntimeException | OutOfMemoryError noThread) {
      call.abort(waits.isClosed() ? waits.closedException() : noThread);
    }
    return call.future;
  }

  /** Returns false while so many calls for a key are stuck that reads must not refresh it. */
  public boolean allowsRefresh(K key) {
    return runner.stuckCalls().allowsRefresh(references.hash(key));
  }

  private List<Hashed> hashes(Collection<K> keys) {
    return keys.stream().mapToInt(references::hash).<Hashed>mapToObj(hash -> () -> hash).toList();
  }

  private final class AsyncCall<I, O> extends LoaderCall<I, O> {
    private final CompletableFuture<@Nullable O> future = new CompletableFuture<>();
    private final I input;
    private final List<Hashed> keys;
    private volatile Timeout timeout = Timeout.NONE;

    AsyncCall(Loader<I, O> loader, I input, List<Hashed> keys) {
      super(loader, runner.stuckCalls());
      this.input = input;
      this.keys = keys;
    }

    /** Arranges for the call to end at the time limit, or when the cache closes. */
    @SuppressWarnings("FutureReturnValueIgnored") // Its caller has the future itself.
    void arm() {
      Runnable abortAtClose = () -> abort(waits.closedException());
      timeout = runner.startTimeout(() -> abort(timeout.exception()));
      waits.addCloseAction(abortAtClose);
      future.whenComplete(
          (result, failure) -> {
            timeout.close();
            waits.removeCloseAction(abortAtClose);
          });
      if (waits.isClosed()) {
        abortAtClose.run();
      }
    }

    @Override
    protected I prepare() {
      return input;
    }

    @Override
    protected List<Hashed> keys() {
      return keys;
    }

    @Override
    protected void finished(@Nullable O result, @Nullable Throwable failure) {
      if (failure == null) {
        future.complete(result);
      } else {
        future.completeExceptionally(failure);
      }
    }
  }
}
