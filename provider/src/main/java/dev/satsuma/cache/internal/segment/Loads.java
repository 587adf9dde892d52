package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.Gate;
import dev.satsuma.cache.internal.claim.WriteWatch;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Runs one load per key, however many callers want it. */
public final class Loads<K, V> {
  /** What a loader, weigher or expiry threw, or the interruption of a wait for them. */
  public static final class Failed extends Exception {
    private static final long serialVersionUID = 1;

    Failed(Throwable cause) {
      super(null, cause, false, false);
    }

    public Throwable reason() {
      return requireNonNull(getCause());
    }
  }

  /** Loads several keys at once. */
  public interface Bulk<K, V> {
    /** Returns the values that it found, without nulls. Those of other keys are stored too. */
    Map<K, V> load(List<K> keys) throws Exception;
  }

  private static final int DEEPEST_CAUSE = 16;

  private final Engine<K, V> engine;

  Loads(Engine<K, V> engine) {
    this.engine = engine;
  }

  /** Returns the key's value, loading it if it is absent. A null result is not stored. */
  public @Nullable V load(K key, Callable<? extends @Nullable V> loader) throws Failed {
    Load<K, V> load = new Load<>(engine, key);
    while (true) {
      load.attempt(false, true);
      Claim shared = load.shared();
      if (load.found != null) {
        return load.found;
      } else if (load.claim != null || (shared != null && load.takeOver(shared))) {
        return run(load, loader);
      }
      await(load);
      if (shared != null && !shared.abandoned) {
        return resultOf(shared);
      }
    }
  }

  /** Loads an absent key unless someone is loading it already. */
  void loadUnlessLoading(K key, Callable<? extends @Nullable V> loader) throws Failed {
    Load<K, V> load = new Load<>(engine, key);
    load.attempt(false, true);
    if (load.claim != null) {
      run(load, loader);
    }
  }

  @CanIgnoreReturnValue
  private @Nullable V run(Load<K, V> load, Callable<? extends @Nullable V> loader) throws Failed {
    V value;
    try {
      value = loader.call();
      load.complete(value);
    } catch (Throwable e) {
      throw fail(List.of(load), e);
    }
    load.finish();
    return value;
  }

  /** Like {@link #load}, but completes {@code result} instead of blocking. */
  public void loadAsync(
      K key, Callable<? extends V> loader, Executor executor, CompletableFuture<V> result) {
    Load<K, V> load = new Load<>(engine, key);
    try {
      load.attempt(false, false);
    } catch (Throwable e) {
      result.completeExceptionally(e);
      return;
    }
    Claim own = load.claim;
    Claim shared = own != null ? own : load.shared();
    if (load.found != null) {
      result.complete(load.found);
      return;
    }
    Gate gate = shared != null ? shared : requireNonNull(load.met);
    gate.whenOpen(
        () -> {
          V value = shared == null ? null : valueOf(shared);
          if (value != null) {
            result.complete(value);
          } else if (shared != null
              && shared.failure != null
              && (!shared.abandoned || load.tookOver)) {
            result.completeExceptionally(shared.failure);
          } else {
            loadAsync(key, loader, executor, result);
          }
        });
    if (own != null) {
      start(load, own, loader, executor);
    }
  }

  private void start(Load<K, V> load, Claim own, Callable<? extends V> loader, Executor executor) {
    try {
      executor.execute(
          () -> {
            try {
              if (load.takeOver(own)) {
                run(load, loader);
              }
            } catch (Failed expected) {
              // The futures have it, through the claim.
            }
          });
    } catch (Throwable rejected) {
      if (load.takeOver(own)) {
        load.fail(rejected, true);
      }
    }
  }

  /**
   * Adds the values of some distinct keys to {@code results}. The free keys are loaded and stored
   * before any wait for the others, so that two batches cannot deadlock.
   *
   * @param replace whether keys that are present are loaded as well
   */
  public void loadAll(Collection<K> keys, boolean replace, Bulk<K, V> loader, Map<K, V> results)
      throws Failed {
    List<Load<K, V>> open = new ArrayList<>(keys.size());
    keys.forEach(key -> open.add(new Load<>(engine, key)));
    while (!open.isEmpty()) {
      List<Load<K, V>> own = new ArrayList<>();
      List<Load<K, V>> busy = new ArrayList<>();
      try {
        for (Load<K, V> load : open) {
          load.attempt(replace, true);
          Claim shared = load.shared();
          if (load.found != null) {
            results.put(load.key, load.found);
          } else {
            (load.claim != null || (shared != null && load.takeOver(shared)) ? own : busy)
                .add(load);
          }
        }
      } catch (Throwable e) {
        own.forEach(load -> load.fail(e, true));
        throw e;
      }
      if (!own.isEmpty()) {
        runAll(own, loader, results);
      }
      open.clear();
      for (Load<K, V> load : busy) {
        await(load);
        Claim shared = load.shared();
        if (shared == null || shared.abandoned) {
          open.add(load);
        } else {
          V value = resultOf(shared);
          if (value != null) {
            results.put(load.key, value);
          }
        }
      }
    }
  }

  private void runAll(List<Load<K, V>> own, Bulk<K, V> loader, Map<K, V> results) throws Failed {
    WriteWatch watch = engine.watches.open();
    try {
      List<K> keys = own.stream().map(load -> load.key).toList();
      Map<K, V> loaded = loader.load(keys);
      Set<K> asked = engine.references.newKeySet();
      for (Load<K, V> load : own) {
        V value = loaded.get(load.key);
        load.complete(value);
        asked.add(load.key);
        if (value != null) {
          results.put(load.key, value);
        }
      }
      loaded.forEach(
          (key, value) -> {
            if (!asked.contains(key)) {
              storeExtra(key, value, watch);
            }
          });
    } catch (Throwable e) {
      throw fail(own, e);
    } finally {
      engine.watches.close(watch);
    }
    Failures.forEach(own, Load::finish);
  }

  private void storeExtra(K key, V value, WriteWatch watch) {
    Load<K, V> load = new Load<>(engine, key);
    int hash = engine.references.hash(key);
    if (watch.wasWritten(hash)) {
      return;
    }
    // Clears away a dead entry, whose notice would otherwise make the key look busy.
    engine.peek(key);
    load.attemptIfIdle();
    try {
      // The claim catches the writes from now on, and the watch has caught those until now.
      if (load.claim != null && !watch.wasWritten(hash)) {
        load.complete(value);
      }
    } finally {
      load.abandon();
      load.finish();
    }
  }

  private Failed fail(List<Load<K, V>> loads, Throwable failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    boolean interrupted = Thread.currentThread().isInterrupted() || isInterruption(failure);
    // A loader that has no bulk form has not failed: each key is still to be loaded.
    boolean retry =
        interrupted || failure instanceof CacheLoader.UnsupportedLoadingOperationException;
    loads.forEach(load -> load.fail(failure, retry));
    try {
      Failures.forEach(loads, Load::finish);
    } catch (RuntimeException e) {
      failure.addSuppressed(e);
    }
    return new Failed(failure);
  }

  /** An interruption is meant for one caller, so a waiter takes over instead of sharing it. */
  private static boolean isInterruption(Throwable failure) {
    Throwable cause = failure;
    for (int i = 0; cause != null && i < DEEPEST_CAUSE; i++, cause = cause.getCause()) {
      if (cause instanceof InterruptedException
          || cause instanceof ClosedByInterruptException
          || (cause instanceof InterruptedIOException
              && !(cause instanceof SocketTimeoutException))) {
        return true;
      }
    }
    return false;
  }

  private void await(Load<K, V> load) throws Failed {
    try {
      load.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Failed(e);
    }
  }

  private @Nullable V resultOf(Claim shared) throws Failed {
    if (shared.failure != null) {
      throw new Failed(shared.failure);
    }
    return valueOf(shared);
  }

  @SuppressWarnings("unchecked") // Only this engine's loads complete its claims.
  private @Nullable V valueOf(Claim shared) {
    return (V) shared.value;
  }
}
