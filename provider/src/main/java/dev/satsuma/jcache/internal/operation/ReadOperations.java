package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.operation.Reader;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** The reads of a cache. The recorded time of a read excludes its load, as the standard asks. */
final class ReadOperations<K, V> {
  private final Boundary<K, V> boundary;
  private final Store<K, V> store;
  private final Statistics statistics;
  private final @Nullable LoaderAdapter<K, V> readThrough;
  private final boolean copies;

  /** A local store's reader while the cache is open. One check then stands for both facts. */
  private volatile @Nullable Reader<K, V> localReader;

  ReadOperations(Pipeline<K, V> pipeline) {
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
    this.statistics = pipeline.statistics();
    this.readThrough = pipeline.readThrough();
    this.copies = boundary.copies();
    this.localReader = store instanceof LocalStore<K, V> local ? local.engine().reader() : null;
  }

  /** Has every later read check whether the cache is open. */
  void prepareToClose() {
    localReader = null;
  }

  @Nullable V get(K key) {
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.startGet();
    Reader<K, V> reader = localReader;
    V stored = reader != null ? reader.get(requireNonNull(key, "key")) : getFromStore(key);
    V value = copies ? boundary.copyIfAny(stored) : stored;
    recorder.recordGet(start, value != null);
    return value != null || readThrough == null ? value : load(key, readThrough);
  }

  private @Nullable V getFromStore(K key) {
    boundary.checkOpen();
    return store.get(requireNonNull(key, "key"));
  }

  private @Nullable V load(K key, LoaderAdapter<K, V> from) {
    boundary.checkKey(key);
    return boundary.copyIfAny(store.load(boundary.copy(key), from.single()));
  }

  Map<K, V> getAll(Set<? extends K> given) {
    List<K> keys = boundary.checkKeys(given);
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.start();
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
    recorder.recordGets(start, values.size(), missing.size());
    if (readThrough != null && !missing.isEmpty()) {
      store
          .loadAll(boundary.copyAll(missing), LoadMode.READ, readThrough.bulk())
          .forEach((key, value) -> values.put(boundary.copy(key), boundary.copy(value)));
    }
    return values;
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
        StatsRecorder recorder = statistics.recorder();
        long start = recorder.startGet();
        Map.Entry<K, V> stored = entries.next();
        last = stored.getKey();
        store.touch(last);
        var entry = new CacheEntry<>(boundary.copy(last), boundary.copy(stored.getValue()));
        recorder.recordGet(start, /* hit= */ true);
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
