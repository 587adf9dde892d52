package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The writes of many keys. Each key's change is atomic, and the whole is not. */
final class Batches<K, V> {
  /** How many keys {@code removeAll()} gathers at a time, where no writer needs them all. */
  private static final int PAGE = 1024;

  private final Pipeline<K, V> pipeline;
  private final Boundary<K, V> boundary;
  private final Store<K, V> store;

  Batches(Pipeline<K, V> pipeline) {
    this.pipeline = pipeline;
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
  }

  void putAll(Map<? extends K, ? extends V> entries) {
    boundary.checkOpen();
    List<Mutation<K, V>> writes = new ArrayList<>();
    requireNonNull(entries, "map")
        .forEach(
            (key, value) -> {
              boundary.checkKey(key);
              writes.add(Mutation.of(boundary, key, boundary.checkValue(value)));
            });
    Failures.throwIfAny(apply(writes, null));
  }

  void removeAll(Set<? extends K> keys) {
    List<Mutation<K, V>> writes =
        boundary.checkKeys(keys).stream().map(key -> Mutation.of(boundary, key, null)).toList();
    Failures.throwIfAny(apply(writes, null));
  }

  void removeAll() {
    boundary.checkOpen();
    store.settle();
    int page = pipeline.writer().exists() ? Integer.MAX_VALUE : PAGE;
    Throwable failure = null;
    for (Iterator<K> keys = store.keys(); keys.hasNext(); ) {
      List<Mutation<K, V>> writes = new ArrayList<>();
      while (keys.hasNext() && writes.size() < page) {
        K key = keys.next();
        writes.add(new Mutation<>(boundary.copy(key), null, key, null));
      }
      failure = apply(writes, failure);
    }
    Failures.throwIfAny(failure);
  }

  /**
   * Applies writes that all have a value, or all have none. A listener's failure undoes nothing, so
   * it does not stop the other keys either.
   *
   * @return {@code earlier} or, if that is null, the first failure of a listener
   */
  private @Nullable Throwable apply(List<Mutation<K, V>> given, @Nullable Throwable earlier) {
    // Keys that are distinct in an identity map, or as a store lists them, may still be equal.
    Map<K, Mutation<K, V>> distinct = boundary.newMap();
    given.forEach(write -> distinct.put(write.storedKey(), write));
    List<Mutation<K, V>> writes = new ArrayList<>(distinct.values());
    boundary.checkOpen();
    if (writes.isEmpty()) {
      return earlier;
    } else if (pipeline.isPlain()) {
      applyPlain(writes);
      return earlier;
    }
    int size = pipeline.writer().exists() ? writes.size() : store.batchSize();
    Throwable first = earlier;
    for (int from = 0; from < writes.size(); from += size) {
      Throwable failure = applyHeld(writes.subList(from, Math.min(writes.size(), from + size)));
      first = first != null ? first : failure;
    }
    return first;
  }

  private void applyPlain(List<Mutation<K, V>> writes) {
    StatsRecorder recorder = pipeline.statistics().recorder();
    long start = recorder.start();
    Map<K, @Nullable V> entries = boundary.<@Nullable V>newMap();
    writes.forEach(write -> entries.put(write.storedKey(), write.storedValue()));
    int present = store.writeAll(entries);
    boolean puts = writes.get(0).value() != null;
    writes.get(0).record(recorder, start, puts ? writes.size() : present);
  }

  /** Returns the failure of a listener, and throws any other. */
  private @Nullable Throwable applyHeld(List<Mutation<K, V>> writes) {
    StatsRecorder recorder = pipeline.statistics().recorder();
    long start = recorder.start();
    Map<K, Hold<K, V>> open = boundary.newMap();
    Set<K> keys = boundary.newSet();
    writes.forEach(write -> keys.add(write.storedKey()));
    store.holdAll(keys).forEach(hold -> open.put(hold.key(), hold));
    List<Hold<K, V>> accepted = new ArrayList<>();
    Throwable failure = null;
    try {
      boolean[] changes = new boolean[writes.size()];
      for (int i = 0; i < changes.length; i++) {
        Hold<K, V> hold = requireNonNull(open.get(writes.get(i).storedKey()));
        changes[i] = pipeline.stageAnnounced(hold, writes.get(i).storedValue());
      }
      WriterAdapter.PartialFailure<K, V> refusal = pipeline.writer().writeAll(writes);
      failure = refusal == null ? null : refusal.failure();
      int changed = 0;
      for (int i = 0; i < changes.length; i++) {
        if (refusal == null || !refusal.includes().test(writes.get(i))) {
          accepted.add(requireNonNull(open.remove(writes.get(i).storedKey())));
          changed += changes[i] ? 1 : 0;
        }
      }
      store.commitAll(accepted);
      writes.get(0).record(recorder, start, changed);
    } catch (Throwable e) {
      failure = Failures.merge(failure, e);
    }
    // The refused keys are given up first, so that no listener finds a key held by its own thread.
    List<Hold<K, V>> all = new ArrayList<>(open.values());
    all.addAll(accepted);
    try {
      Failures.forEach(all, Hold::close);
    } catch (Throwable e) {
      if (failure == null) {
        return e;
      }
      failure = Failures.merge(failure, e);
    }
    Failures.throwIfAny(failure);
    return null;
  }
}
