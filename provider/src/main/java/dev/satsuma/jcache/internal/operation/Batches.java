package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.store.Store;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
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
    Failures.throwIfAny(apply(writes, /* applies= */ null, /* earlier= */ null));
  }

  void removeAll(Set<? extends K> keys) {
    List<Mutation<K, V>> writes =
        boundary.checkKeys(keys).stream().map(key -> Mutation.of(boundary, key, null)).toList();
    Failures.throwIfAny(apply(writes, /* applies= */ null, /* earlier= */ null));
  }

  void removeAll() {
    boundary.checkOpen();
    store.invalidateAll(() -> removeEach(store.keys(), /* applies= */ null));
  }

  /** Removes the entries that pass a test, which gets copies, and discards such loads. */
  void invalidateIf(BiPredicate<? super K, ? super V> given) {
    boundary.checkOpen();
    requireNonNull(given, "test");
    BiPredicate<K, V> test = (key, value) -> given.test(boundary.copy(key), boundary.copy(value));
    store.invalidateIf(
        test,
        () -> {
          Map<K, V> matches = boundary.newMap();
          store
              .entries()
              .forEachRemaining(
                  entry -> {
                    if (test.test(entry.getKey(), entry.getValue())) {
                      matches.put(entry.getKey(), entry.getValue());
                    }
                  });
          // A value that has changed since it was tested is tested again, under its claim.
          removeEach(
              matches.keySet().iterator(),
              claim -> {
                V value = claim.value();
                return value != null
                    && (value == matches.get(claim.key()) || test.test(claim.key(), value));
              });
        });
  }

  /**
   * Removes keys that are the store's own. Only a writer needs copies, and gets them all at once.
   */
  private void removeEach(Iterator<K> keys, @Nullable Predicate<ExclusiveClaim<K, V>> applies) {
    boolean writesThrough = pipeline.writer().exists();
    Throwable failure = null;
    while (keys.hasNext()) {
      List<Mutation<K, V>> writes = new ArrayList<>();
      while (keys.hasNext() && (writesThrough || writes.size() < PAGE)) {
        K key = keys.next();
        writes.add(new Mutation<>(writesThrough ? boundary.copy(key) : key, null, key, null));
      }
      failure = apply(writes, applies, failure);
    }
    Failures.throwIfAny(failure);
  }

  /**
   * Applies writes that all have a value, or all have none. A listener's failure undoes nothing, so
   * it does not stop the other keys either.
   *
   * @param applies says whether to write a key that has been claimed; null to write every key
   * @return {@code earlier} or, if that is null, the first failure of a listener
   */
  private @Nullable Throwable apply(
      List<Mutation<K, V>> given,
      @Nullable Predicate<ExclusiveClaim<K, V>> applies,
      @Nullable Throwable earlier) {
    // Keys that are distinct in an identity map, or as a store lists them, may still be equal.
    Map<K, Mutation<K, V>> distinct = boundary.newMap();
    given.forEach(write -> distinct.put(write.storedKey(), write));
    List<Mutation<K, V>> writes = new ArrayList<>(distinct.values());
    boundary.checkOpen();
    if (writes.isEmpty()) {
      return earlier;
    } else if (applies == null && pipeline.isPlain()) {
      applyPlain(writes);
      return earlier;
    }
    int size = pipeline.writer().exists() ? writes.size() : store.batchSize();
    Throwable first = earlier;
    for (int from = 0; from < writes.size(); from += size) {
      Throwable failure =
          applyClaimed(writes.subList(from, Math.min(writes.size(), from + size)), applies);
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
  private @Nullable Throwable applyClaimed(
      List<Mutation<K, V>> writes, @Nullable Predicate<ExclusiveClaim<K, V>> applies) {
    StatsRecorder recorder = pipeline.statistics().recorder();
    long start = recorder.start();
    Set<K> keys = boundary.newSet();
    writes.forEach(write -> keys.add(write.storedKey()));
    boolean committed = false;
    try (ClaimScope<ExclusiveClaim<K, V>> scope = new ClaimScope<>()) {
      List<ExclusiveClaim<K, V>> taken = store.claimAll(keys);
      scope.addAll(taken);
      Map<K, ExclusiveClaim<K, V>> claims = boundary.newMap();
      for (ExclusiveClaim<K, V> claim : taken) {
        if (applies == null || applies.test(claim)) {
          claims.put(claim.key(), claim);
        }
      }
      List<Mutation<K, V>> chosen =
          writes.stream().filter(write -> claims.containsKey(write.storedKey())).toList();
      if (!chosen.isEmpty()) {
        commit(chosen, claims, recorder, start);
      }
      committed = true;
    } catch (Throwable e) {
      if (!committed) {
        throw e;
      }
      return e;
    }
    return null;
  }

  /** Commits the writes that the writer accepts, and then throws if it has refused any. */
  private void commit(
      List<Mutation<K, V>> writes,
      Map<K, ExclusiveClaim<K, V>> claims,
      StatsRecorder recorder,
      long start) {
    boolean[] changes = new boolean[writes.size()];
    for (int i = 0; i < changes.length; i++) {
      ExclusiveClaim<K, V> claim = requireNonNull(claims.get(writes.get(i).storedKey()));
      changes[i] = pipeline.stageAnnounced(claim, writes.get(i).storedValue());
    }
    WriterAdapter.PartialFailure<K, V> refusal = pipeline.writer().writeAll(writes);
    Throwable failure = refusal == null ? null : refusal.failure();
    try {
      List<ExclusiveClaim<K, V>> accepted = new ArrayList<>();
      int changed = 0;
      for (int i = 0; i < changes.length; i++) {
        if (refusal == null || !refusal.includes().test(writes.get(i))) {
          accepted.add(requireNonNull(claims.get(writes.get(i).storedKey())));
          changed += changes[i] ? 1 : 0;
        }
      }
      store.commitAll(accepted);
      writes.get(0).record(recorder, start, changed);
    } catch (Throwable e) {
      failure = Failures.merge(failure, e);
    }
    Failures.throwIfAny(failure);
  }
}
