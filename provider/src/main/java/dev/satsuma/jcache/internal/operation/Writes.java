package dev.satsuma.jcache.internal.operation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.Tally;
import dev.satsuma.jcache.internal.store.Store;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The writes of one key. A null value stands for a removal. */
final class Writes<K, V> {
  /** What the operations differ in. */
  enum Kind {
    /** {@code put} and {@code remove}. */
    BLIND(Condition.ALWAYS),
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

  Writes(Pipeline<K, V> pipeline) {
    this.pipeline = pipeline;
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
    this.statistics = pipeline.statistics();
  }

  /** Returns whether the key was present. */
  @CanIgnoreReturnValue
  boolean write(Kind kind, K key, @Nullable V value) {
    if (!pipeline.isPlain()) {
      return writeHeld(kind, key, value, Lifetimes.BY_RULE) != null;
    }
    Tally tally = statistics.tally();
    long start = value == null ? tally.startRemove() : tally.startPut();
    boolean present = store.write(boundary.copy(key), boundary.copyIfAny(value), kind.condition);
    countPlain(kind, value != null, present, tally, start);
    return present;
  }

  /** Returns the value that was there before. */
  @Nullable V exchange(Kind kind, K key, @Nullable V value) {
    if (!pipeline.isPlain()) {
      return boundary.copyIfAny(writeHeld(kind, key, value, Lifetimes.BY_RULE));
    }
    Tally tally = statistics.tally();
    long start = value == null ? tally.startRemove() : tally.startPut();
    V old = store.exchange(boundary.copy(key), boundary.copyIfAny(value), kind.condition);
    countPlain(kind, value != null, old != null, tally, start);
    return boundary.copyIfAny(old);
  }

  private static void countPlain(
      Kind kind, boolean puts, boolean present, Tally tally, long start) {
    if (kind != Kind.BLIND) {
      tally.got(start, present);
    }
    if (kind.condition.holds(present) && (puts || present)) {
      Pipeline.count(puts, 1, tally, start);
    }
  }

  /** Returns the store's own old value. */
  @CanIgnoreReturnValue
  @Nullable V writeHeld(Kind kind, K key, @Nullable V value, long lifetime) {
    Tally tally = statistics.tally();
    long start = tally.start();
    Write<K, V> write = Write.of(boundary, key, value);
    try (Hold<K, V> hold = store.hold(write.storedKey())) {
      V old = hold.value();
      if (kind.condition.holds(old != null)) {
        pipeline.apply(hold, write, lifetime, tally, start);
      }
      if (kind != Kind.BLIND) {
        tally.got(start, old != null);
      }
      return old;
    }
  }

  /** Writes if the key has the expected value. Finding another counts as an access. */
  boolean swap(K key, V expected, @Nullable V value) {
    Tally tally = statistics.tally();
    long start = tally.start();
    Write<K, V> write = Write.of(boundary, key, value);
    try (Hold<K, V> hold = store.hold(write.storedKey())) {
      V old = hold.value();
      boolean matches = old != null && expected.equals(old);
      if (matches) {
        pipeline.apply(hold, write, Lifetimes.BY_RULE, tally, start);
      } else if (old != null) {
        hold.touch();
        hold.commit();
      }
      tally.got(start, old != null);
      return matches;
    }
  }

  @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    Tally tally = statistics.tally();
    long start = tally.startGet();
    V present = store.get(key);
    tally.got(start, present != null);
    if (present != null) {
      return boundary.copy(present);
    }
    try (Hold<K, V> hold = store.holdAfterLoad(boundary.copy(key))) {
      if (hold.value() != null) {
        return boundary.copyIfAny(hold.value());
      }
      V value = function.apply(key);
      if (value != null) {
        long putStart = tally.start();
        V copy = boundary.copy(boundary.checkValue(value));
        pipeline.apply(
            hold, new Write<>(key, value, hold.key(), copy), Lifetimes.BY_RULE, tally, putStart);
      }
      return value;
    }
  }
}
