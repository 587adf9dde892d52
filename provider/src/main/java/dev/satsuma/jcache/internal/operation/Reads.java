package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.Tally;
import dev.satsuma.jcache.internal.store.Store;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.jspecify.annotations.Nullable;

/** Reads and loads. The time of a read ends before its load begins. */
final class Reads<K, V> {
  private static final Logger LOG = System.getLogger(Reads.class.getName());

  private final Boundary<K, V> boundary;
  private final Store<K, V> store;
  private final Statistics statistics;
  private final @Nullable Source<K, V> source;
  private final @Nullable Source<K, V> readThrough;
  private final Executor executor;

  Reads(Pipeline<K, V> pipeline, Executor executor) {
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
    this.statistics = pipeline.statistics();
    this.source = pipeline.source();
    this.readThrough = pipeline.readThrough();
    this.executor = executor;
  }

  @Nullable V get(K key) {
    boundary.checkOpen();
    Tally tally = statistics.tally();
    long start = tally.startGet();
    V value = boundary.copyIfAny(store.get(requireNonNull(key, "key")));
    tally.got(start, value != null);
    return value != null || readThrough == null ? value : load(key, readThrough);
  }

  private @Nullable V load(K key, Source<K, V> from) {
    boundary.checkKey(key);
    return boundary.copyIfAny(store.load(boundary.copy(key), from::load));
  }

  Map<K, V> getAll(Set<? extends K> given) {
    List<K> keys = boundary.checkKeys(given);
    Tally tally = statistics.tally();
    long start = tally.start();
    Map<K, V> found = store.getAll(keys);
    Map<K, V> values = boundary.newMap();
    List<K> missing = new ArrayList<>();
    for (K key : keys) {
      V value = found.get(key);
      if (value == null) {
        missing.add(key);
      } else {
        values.put(key, boundary.copy(value));
      }
    }
    tally.gotAll(start, values.size(), missing.size());
    if (readThrough != null && !missing.isEmpty()) {
      store
          .loadAll(boundary.copyAll(missing), false, readThrough::loadAll)
          .forEach((key, value) -> values.put(boundary.copy(key), boundary.copy(value)));
    }
    return values;
  }

  /** Loads in the background, and calls the listener exactly once. */
  void loadAll(Set<? extends K> given, boolean replace, @Nullable CompletionListener listener) {
    Set<K> keys = boundary.copyAll(boundary.checkKeys(given));
    Source<K, V> from = source;
    if (from == null || keys.isEmpty()) {
      report(null, listener);
      return;
    }
    try {
      executor.execute(() -> report(tryLoadAll(keys, replace, from), listener));
    } catch (RejectedExecutionException e) {
      report(new CacheException("The cache's executor refused loadAll", e), listener);
    }
  }

  private @Nullable Exception tryLoadAll(Set<K> keys, boolean replace, Source<K, V> from) {
    try {
      boundary.checkOpen();
      store.loadAll(keys, replace, from::loadAll);
      return null;
    } catch (Throwable e) {
      return e instanceof Exception exception ? exception : new CacheLoaderException(e);
    }
  }

  private void report(@Nullable Exception failure, @Nullable CompletionListener listener) {
    try {
      if (listener != null && failure == null) {
        listener.onCompletion();
      } else if (listener != null) {
        listener.onException(failure);
      } else if (failure != null) {
        LOG.log(Level.WARNING, "loadAll failed in cache \"" + boundary.name() + "\"", failure);
      }
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "A completion listener threw", e);
    }
  }

  /** Returns an iterator that counts each entry as a hit, and removes through {@code remover}. */
  Iterator<Cache.Entry<K, V>> iterator(Consumer<K> remover) {
    boundary.checkOpen();
    Iterator<Map.Entry<K, V>> entries = store.entries();
    return new Iterator<>() {
      private @Nullable K last;

      @Override
      public boolean hasNext() {
        return entries.hasNext();
      }

      @Override
      public Cache.Entry<K, V> next() {
        boundary.checkOpen();
        Tally tally = statistics.tally();
        long start = tally.startGet();
        Map.Entry<K, V> stored = entries.next();
        last = stored.getKey();
        var entry = new CacheEntry<>(boundary.copy(last), boundary.copy(stored.getValue()));
        tally.got(start, true);
        return entry;
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("remove() must follow next()");
        }
        remover.accept(boundary.copy(last));
        last = null;
      }
    };
  }
}
