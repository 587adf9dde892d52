package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.cache.internal.concurrent.Timeout;
import dev.satsuma.cache.internal.table.References;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Loads for callers that wait. A key has one load, however many callers want it. */
public final class BlockingLoader<K, V> {
  private final LoadContext<K, V> context;
  private final LoaderRunner runner;

  public BlockingLoader(LoadContext<K, V> context, LoaderRunner runner) {
    this.context = context;
    this.runner = runner;
  }

  public boolean hasTimeLimit() {
    return runner.hasTimeLimit();
  }

  /** Returns the key's value, loading it if it is absent. A null result is not stored. */
  public @Nullable V load(K key, Loader<K, V> loader) throws LoadException {
    try (Timeout timeout = runner.startTimeout()) {
      KeyLoad<K, V> load = new KeyLoad<>(context, key, LoadMode.READ, timeout);
      run(load, loader, timeout);
      return load.answer();
    }
  }

  /** Like {@link #load} for each key in turn until one has no value, within one time limit. */
  public Map<K, V> loadEach(Collection<K> keys, Loader<K, V> loader) throws LoadException {
    try (Timeout timeout = runner.startTimeout()) {
      List<KeyLoad<K, V>> loads = new ArrayList<>();
      for (K key : keys) {
        KeyLoad<K, V> load = new KeyLoad<>(context, key, LoadMode.READ, timeout);
        if (!loads.isEmpty()) {
          load.markDelayed();
        }
        loads.add(load);
        run(load, loader, timeout);
        load.throwIfFailed();
        if (!load.hasValue()) {
          break;
        }
      }
      return answers(loads, context.references());
    }
  }

  @SuppressWarnings("try") // The scope is there to be closed.
  private void run(KeyLoad<K, V> load, Loader<K, V> loader, Timeout timeout) {
    while (load.isPending()) {
      StackGuard guard = StackGuard.enter();
      try (ClaimScope<KeyLoad<K, V>> scope = ClaimScope.of(load)) {
        load.attempt();
        callIfFirst(load, loader, timeout);
      } finally {
        guard.exit();
      }
      if (load.isWaiting()) {
        load.await();
      }
    }
  }

  /** Loads an absent key unless someone is loading it already, and waits for no one else. */
  void loadUnlessLoading(K key, Loader<K, V> loader) throws LoadException {
    StackGuard guard = StackGuard.enter();
    try (Timeout timeout = runner.startTimeout();
        ClaimScope<KeyLoad<K, V>> scope = new ClaimScope<>()) {
      KeyLoad<K, V> load = scope.add(new KeyLoad<>(context, key, LoadMode.ABSENT, timeout));
      if (load.attempt()) {
        callIfFirst(load, loader, timeout);
      }
      load.throwIfFailed();
    } finally {
      guard.exit();
    }
  }

  private void callIfFirst(KeyLoad<K, V> load, Loader<K, V> loader, Timeout timeout) {
    if (load.tryStart()) {
      try {
        load.complete(runner.call(loader, load.key(), List.of(load), timeout));
      } catch (Throwable e) {
        load.fail(e);
      }
    }
  }

  /**
   * Returns the values of those of some distinct keys that have one. The free keys are loaded and
   * released before any wait for the others, so that two batches cannot deadlock.
   */
  public Map<K, V> loadAll(Collection<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader)
      throws LoadException {
    try (Timeout timeout = runner.startTimeout()) {
      List<KeyLoad<K, V>> all = new ArrayList<>(keys.size());
      keys.forEach(key -> all.add(new KeyLoad<>(context, key, mode, timeout)));
      // The notices of dead entries go out first, or they would make the keys look busy.
      all.forEach(KeyLoad::removeIfDead);
      for (List<KeyLoad<K, V>> pending = all;
          !pending.isEmpty();
          pending = pending.stream().filter(KeyLoad::isPending).toList()) {
        runBatch(pending, loader, timeout);
        for (KeyLoad<K, V> load : pending) {
          load.throwIfFailed();
        }
        for (KeyLoad<K, V> load : pending) {
          if (load.isWaiting()) {
            load.await();
            load.acceptOmission();
            load.throwIfFailed();
          }
        }
      }
      return answers(all, context.references());
    }
  }

  private void runBatch(
      List<KeyLoad<K, V>> loads, Loader<Set<K>, Map<K, V>> loader, Timeout timeout)
      throws LoadException {
    StackGuard guard = StackGuard.enter();
    try (LoadBatch<K, V> batch = new LoadBatch<>(context)) {
      for (KeyLoad<K, V> load : loads) {
        batch.add(load);
        load.attempt();
        load.tryStart();
      }
      if (batch.start()) {
        try {
          batch.watchForExtras();
          batch.completeAll(runner.call(loader, batch.keys(), batch.running(), timeout));
        } catch (Throwable e) {
          if (!batch.fail(e)) {
            throw new LoadException(e);
          }
        }
      }
    } finally {
      guard.exit();
    }
  }

  /** Returns the values of some loads that are done, or throws the first failure among them. */
  static <K, V> Map<K, V> answers(List<KeyLoad<K, V>> loads, References<K, V> references)
      throws LoadException {
    for (KeyLoad<K, V> load : loads) {
      load.throwIfFailed();
    }
    Map<K, V> values = references.newMap();
    for (KeyLoad<K, V> load : loads) {
      V value = load.answer();
      if (value != null) {
        values.put(load.key(), value);
      }
    }
    return values;
  }

  /** Loads an absent key for the holder of its exclusive claim, who does any storing. */
  public LoadResult<V> loadClaimed(K key, Loader<K, V> loader) throws LoadException {
    try (Timeout timeout = runner.startTimeout()) {
      KeyLoad<K, V> load = new KeyLoad<>(context, key, LoadMode.READ, timeout);
      V standIn = load.fallback().duringOutage();
      if (standIn != null) {
        context.observer().countStaleHit();
        return new LoadResult<>(standIn, /* stale= */ true);
      }
      try {
        V value = runner.call(loader, key, List.of(load), timeout);
        load.fallback().drop();
        return new LoadResult<>(value, /* stale= */ false);
      } catch (Throwable e) {
        load.giveUp(e);
        return new LoadResult<>(load.answer(), /* stale= */ true);
      }
    }
  }
}
