package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.jcache.internal.store.LocalStore;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Loads single keys, so that one thread of one node loads a key while the others wait for the
 * result. Any write deletes the load's lease, and a load without its lease stores nothing.
 */
final class KeyLoader<K, V> {
  private final LoadContext<K, V> context;
  private final LocalStore<K, LeasedLoad<K, V>> local;
  private final StaleValues<K, V> stale;

  KeyLoader(LoadContext<K, V> context) {
    this.context = context;
    this.local = context.local();
    this.stale = context.stale();
  }

  @Nullable V load(K key, Loader<K, V> loader) {
    long start = System.nanoTime();
    String name = context.redis().names().entry(key);
    V paused = stale.duringPause(name);
    if (paused != null) {
      return paused;
    }
    while (true) {
      var own = new LeasedLoad<>(context, key, name, start);
      try {
        LeasedLoad<K, V> shared;
        try {
          shared = requireNonNull(local.load(key, own.around(loader)));
        } catch (RuntimeException e) {
          return stale.insteadOf(e, name);
        }
        if (shared.equals(own)) {
          stale.sourceAnswered(name);
          return own.finish();
        } else if (Waiting.await(name, shared.isCurrentFor(own))) {
          return shared.value();
        }
      } finally {
        own.end();
      }
      if (context.limit().canAbandon(loader)) {
        return Waiting.await(name, retry(key, name, loader, start));
      }
    }
  }

  /** Waits for Redis to grant the lease of an asynchronous loader, and for nothing else. */
  CompletableFuture<@Nullable V> loadAsync(K key, Loader<K, V> loader) {
    try {
      long start = System.nanoTime();
      String name = context.redis().names().entry(key);
      V paused = stale.duringPause(name);
      return paused != null
          ? CompletableFuture.completedFuture(paused)
          : context.forCaller(attempt(key, name, loader, start, UnaryOperator.identity()));
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** The engine would give a second load a time limit of its own, so this keeps to the first. */
  private CompletableFuture<@Nullable V> retry(
      K key, String name, Loader<K, V> loader, long start) {
    return attempt(key, name, loader, start, load -> context.limit().within(start, load));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The nested future is flattened at the end.
  private CompletableFuture<@Nullable V> attempt(
      K key,
      String name,
      Loader<K, V> loader,
      long start,
      UnaryOperator<CompletableFuture<@Nullable LeasedLoad<K, V>>> limit) {
    var own = new LeasedLoad<>(context, key, name, start);
    return limit
        .apply(local.loadAsync(key, own.around(loader)))
        .handleAsync(
            (shared, failure) -> {
              try {
                if (failure != null) {
                  return done(stale.insteadOf(Failures.unwrap(failure), name));
                } else if (own.equals(shared)) {
                  stale.sourceAnswered(name);
                  return done(own.finish());
                }
              } finally {
                own.end();
              }
              return requireNonNull(shared)
                  .isCurrentFor(own)
                  .thenComposeAsync(
                      current -> current ? done(shared.value()) : retry(key, name, loader, start),
                      context.steps());
            },
            context.steps())
        .thenCompose(next -> next);
  }

  private CompletableFuture<@Nullable V> done(@Nullable V value) {
    return CompletableFuture.<@Nullable V>completedFuture(value);
  }

  /** Loads an absent key for the holder of its claim, who does any storing. */
  LoadResult<V> loadClaimed(K key, Loader<K, V> loader) {
    String name = context.redis().names().entry(key);
    V paused = stale.duringPause(name);
    if (paused != null) {
      return new LoadResult<>(paused, /* stale= */ true);
    }
    V value;
    try {
      value = local.callLoader(loader, key, List.of(key));
    } catch (RuntimeException e) {
      return new LoadResult<>(stale.insteadOf(e, name), /* stale= */ true);
    }
    stale.drop(name);
    return new LoadResult<>(value, /* stale= */ false);
  }
}
