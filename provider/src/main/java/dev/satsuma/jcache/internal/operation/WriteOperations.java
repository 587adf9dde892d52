package dev.satsuma.jcache.internal.operation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.store.Store;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The writes of one key. A null value stands for a removal. */
final class WriteOperations<K, V> {
  /** When a write applies, and whether it also counts as a hit or miss, as all but the first do. */
  enum Kind {
    /** {@code put} and {@code remove}. */
    UNCONDITIONAL(Condition.ALWAYS),
    /** {@code getAndPut} and {@code getAndRemove}. */
    EXCHANGE(Condition.ALWAYS),
    IF_ABSENT(Condition.IF_ABSENT),
    IF_PRESENT(Condition.IF_PRESENT);

    final Condition condition;

    Kind(Condition condition) {
      this.condition = condition;
    }
  }

  private final Pipeline<K, V> pipeline;
  private final Boundary<K, V> boundary;
  private final Store<K, V> store;
  private final Statistics statistics;

  WriteOperations(Pipeline<K, V> pipeline) {
    this.pipeline = pipeline;
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
    this.statistics = pipeline.statistics();
  }

  /** Returns whether the key was present. */
  @CanIgnoreReturnValue
  boolean write(Kind kind, K key, @Nullable V value) {
    if (!pipeline.isPlain()) {
      return writeClaimed(kind, key, value, Lifetimes.BY_RULE, old -> old) != null;
    }
    StatsRecorder recorder = statistics.recorder();
    long start = value == null ? recorder.startRemove() : recorder.startPut();
    boolean present = store.write(boundary.copy(key), boundary.copyToStore(value), kind.condition);
    recordPlain(kind, value, present, recorder, start);
    return present;
  }

  /** Returns the value that was there before. */
  @Nullable V exchange(Kind kind, K key, @Nullable V value) {
    if (!pipeline.isPlain() || boundary.copiesMayFail()) {
      return writeClaimed(kind, key, value, Lifetimes.BY_RULE, boundary::copy);
    }
    StatsRecorder recorder = statistics.recorder();
    long start = value == null ? recorder.startRemove() : recorder.startPut();
    V old = store.exchange(boundary.copy(key), boundary.copyToStore(value), kind.condition);
    recordPlain(kind, value, old != null, recorder, start);
    return boundary.copyIfAny(old);
  }

  private static void recordPlain(
      Kind kind, @Nullable Object value, boolean present, StatsRecorder recorder, long start) {
    if (kind != Kind.UNCONDITIONAL) {
      recorder.recordGet(start, present);
    }
    if (value != null && kind.condition.holds(present)) {
      recorder.recordPuts(start, 1);
    } else if (value == null && present) {
      recorder.recordRemovals(start, 1);
    }
  }

  void put(K key, V value, long lifetime) {
    writeClaimed(Kind.UNCONDITIONAL, key, value, lifetime, old -> old);
  }

  /**
   * Returns the old value, if any, as {@code asResult} makes it. That runs before the change, so
   * that a copier's failure leaves the cache as it was.
   */
  @CanIgnoreReturnValue
  private @Nullable V writeClaimed(
      Kind kind, K key, @Nullable V value, long lifetime, UnaryOperator<V> asResult) {
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.start();
    Mutation<K, V> write = Mutation.of(boundary, key, value);
    try (ExclusiveClaim<K, V> claim =
        kind == Kind.UNCONDITIONAL
            ? store.claimToOverwrite(write.storedKey())
            : store.claim(write.storedKey())) {
      V stored = claim.value();
      V old = stored == null ? null : asResult.apply(stored);
      if (kind.condition.holds(old != null)) {
        pipeline.apply(claim, write, lifetime, recorder, start);
      }
      if (kind != Kind.UNCONDITIONAL) {
        recorder.recordGet(start, old != null);
      }
      return old;
    }
  }

  /** Writes if the key has the expected value. Finding another counts as an access. */
  boolean compareAndSet(K key, V expected, @Nullable V value) {
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.start();
    Mutation<K, V> write = Mutation.of(boundary, key, value);
    try (ExclusiveClaim<K, V> claim = store.claim(write.storedKey())) {
      V old = claim.value();
      boolean matches = old != null && expected.equals(old);
      if (matches) {
        pipeline.apply(claim, write, Lifetimes.BY_RULE, recorder, start);
      } else if (old != null) {
        claim.touch();
        claim.commit();
      }
      recorder.recordGet(start, old != null);
      return matches;
    }
  }

  @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.startGet();
    V present = store.get(key);
    recorder.recordGet(start, present != null);
    if (present != null) {
      return boundary.copy(present);
    }
    try (ExclusiveClaim<K, V> claim = store.claimAfterLoad(boundary.copy(key))) {
      if (claim.value() != null) {
        return boundary.copyIfAny(claim.value());
      }
      V value = function.apply(key);
      if (value != null) {
        long putStart = recorder.start();
        V copy = boundary.admit(value);
        pipeline.apply(
            claim,
            new Mutation<>(key, value, claim.key(), copy),
            Lifetimes.BY_RULE,
            recorder,
            putStart);
      }
      return value;
    }
  }
}
