package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Loader;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How a batch is loaded: the loader, what it is given, and what becomes of its result.
 *
 * @param input returns null if there is nothing to load any more
 */
record LoadPlan<K, V, I, O>(
    Loader<I, O> loader,
    Function<LoadBatch<K, V>, @Nullable I> input,
    BiConsumer<LoadBatch<K, V>, @Nullable O> commit,
    boolean isBulk) {

  /** Returns the plan of a batch of one key. */
  static <K, V> LoadPlan<K, V, K, V> single(Loader<K, V> loader) {
    return new LoadPlan<>(
        loader,
        batch -> batch.running().get(0).key(),
        (batch, value) -> batch.running().get(0).complete(value),
        /* isBulk= */ false);
  }

  static <K, V> LoadPlan<K, V, Set<K>, Map<K, V>> bulk(Loader<Set<K>, Map<K, V>> loader) {
    return new LoadPlan<>(
        loader,
        batch -> {
          batch.watchForExtras();
          return batch.keys();
        },
        LoadBatch::completeAll,
        /* isBulk= */ true);
  }
}
