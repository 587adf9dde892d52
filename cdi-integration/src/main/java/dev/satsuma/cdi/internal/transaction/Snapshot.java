package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.run.CacheRef;
import java.lang.ref.SoftReference;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A value on its way into a cache. If the cache stores by value, it is copied at once, because the
 * caller may change its own object before the commit.
 *
 * <p>It is held softly, so that a transaction with large values costs hits and not the heap. A put
 * whose value the collector has taken becomes a removal. A value for a writer is held strongly.
 */
final class Snapshot {
  static final Snapshot ABSENT = new Snapshot(() -> null, UnaryOperator.identity());

  private final Supplier<@Nullable Object> content;
  private final UnaryOperator<Object> copier;

  private Snapshot(Supplier<@Nullable Object> content, UnaryOperator<Object> copier) {
    this.content = content;
    this.copier = copier;
  }

  static Snapshot of(@Nullable Object value, CacheRef target) {
    if (value == null) {
      return ABSENT;
    }
    Object copy = target.copyOfValue(value);
    return new Snapshot(
        target.mayWriteThrough() ? () -> copy : new SoftReference<>(copy)::get,
        target::copyOfValue);
  }

  /** Holds a value that no cache will store. */
  static Snapshot reference(@Nullable Object value) {
    return new Snapshot(new SoftReference<>(value)::get, UnaryOperator.identity());
  }

  /** Returns the value as the cache would give it to a reader, or null. */
  @Nullable Object read() {
    Object value = content.get();
    return value == null ? null : copier.apply(value);
  }

  /** Returns the value for its last use, without a copy, or null. */
  @Nullable Object take() {
    return content.get();
  }
}
