package dev.satsuma.cache.internal.view;

import dev.satsuma.cache.AsyncCacheLoader;
import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.internal.Loader;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A user's {@link CacheLoader} or {@link AsyncCacheLoader} as the engine's loaders, counted. */
public final class LoaderAdapter<K, V> {
  private final Loader<K, V> single;
  private final Loader<Set<K>, Map<K, V>> bulk;
  private final boolean mayHaveBulkForm;
  private final Loader<Map.Entry<K, V>, V> reloader;
  private final StatsCounter stats;

  private LoaderAdapter(
      Loader<K, V> single,
      Loader<Set<K>, Map<K, V>> bulk,
      boolean mayHaveBulkForm,
      Loader<Map.Entry<K, V>, V> reloader,
      StatsCounter stats) {
    this.single = stats.counting(single);
    this.bulk = bulk;
    this.mayHaveBulkForm = mayHaveBulkForm;
    this.reloader = stats.counting(reloader);
    this.stats = stats;
  }

  @SuppressWarnings("unchecked") // As in Guava, a loader is trusted to return keys of the cache.
  public static <K, V> LoaderAdapter<K, V> of(
      CacheLoader<? super K, V> loader, StatsCounter stats) {
    return new LoaderAdapter<>(
        Loader.<K, V>blocking(loader::load),
        Loader.<Set<K>, Map<K, V>>blocking(
            keys -> (Map<K, V>) loader.loadAll(Collections.unmodifiableSet(keys))),
        mayOverride(loader, CacheLoader.class, "loadAll", Iterable.class),
        Loader.<Map.Entry<K, V>, V>async(old -> loader.reload(old.getKey(), old.getValue())),
        stats);
  }

  @SuppressWarnings("unchecked") // As above.
  public static <K, V> LoaderAdapter<K, V> ofAsync(
      AsyncCacheLoader<? super K, V> loader, StatsCounter stats) {
    AsyncCacheLoader<K, V> typed = (AsyncCacheLoader<K, V>) loader;
    return new LoaderAdapter<>(
        Loader.<K, V>async(typed::loadAsync),
        Loader.<Set<K>, Map<K, V>>async(
            keys -> typed.loadAllAsync(Collections.unmodifiableSet(keys))),
        mayOverride(loader, AsyncCacheLoader.class, "loadAllAsync", Set.class),
        Loader.<Map.Entry<K, V>, V>async(old -> typed.loadAsync(old.getKey())),
        stats);
  }

  private static boolean mayOverride(
      Object loader, Class<?> type, String name, Class<?> parameter) {
    try {
      return loader.getClass().getMethod(name, parameter).getDeclaringClass() != type;
    } catch (NoSuchMethodException | LinkageError noReflection) {
      return true;
    }
  }

  /** Returns false if trying the bulk form could only use up a caller's time limit. */
  boolean mayHaveBulkForm() {
    return mayHaveBulkForm;
  }

  Loader<K, V> single() {
    return single;
  }

  public Loader<Map.Entry<K, V>, V> reloader() {
    return reloader;
  }

  /** Returns the bulk loader, which says what is wrong with a result that has a null in it. */
  public Loader<Set<K>, Map<K, V>> bulk(Consumer<String> onFault) {
    return bulk.metered(
        (nanos, result, failure) -> {
          if (failure instanceof CacheLoader.UnsupportedLoadingOperationException) {
            return;
          }
          String fault = failure == null ? faultOf(result) : null;
          if (fault != null) {
            onFault.accept(fault);
          }
          if (failure == null && fault == null) {
            stats.loadSucceeded(nanos);
          } else {
            stats.loadFailed(nanos);
          }
        });
  }

  private static @Nullable String faultOf(@Nullable Map<?, ?> result) {
    if (result == null) {
      return "loadAll returned null";
    }
    return result.entrySet().stream().anyMatch(e -> e.getKey() == null || e.getValue() == null)
        ? "loadAll returned a null key or value"
        : null;
  }
}
