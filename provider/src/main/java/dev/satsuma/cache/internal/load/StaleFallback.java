package dev.satsuma.cache.internal.load;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.segment.Segment;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One key's stale value, for a caller that has no claim on it and holds no lock. */
record StaleFallback<K, V>(Segment<K, V> segment, int hash, K key, NoticeDispatcher dispatcher) {
  /** Returns the value that stands in for a failure. A write or invalidation until now ends it. */
  @Nullable V insteadOf(Throwable failure) {
    return FailureKind.of(failure) == FailureKind.SOURCE
        ? underLock(() -> segment.staleValueLocked(hash, key))
        : null;
  }

  /** Returns the value if the source has failed, and reads are to leave it alone for now. */
  @Nullable V duringOutage() {
    return underLock(() -> segment.staleValueWhileFailingLocked(hash, key));
  }

  void recordFailure(Throwable failure) {
    if (FailureKind.of(failure) == FailureKind.SOURCE) {
      update(() -> segment.recordLoadFailureLocked(hash, key));
    }
  }

  /** Drops the value, as the source has answered. */
  void drop() {
    update(() -> segment.dropStaleLocked(hash, key));
  }

  private void update(Runnable change) {
    underLock(
        () -> {
          change.run();
          return null;
        });
  }

  @CanIgnoreReturnValue
  private @Nullable V underLock(Supplier<@Nullable V> action) {
    if (!segment.mayHaveStaleValues()) {
      return null;
    }
    segment.lock();
    try {
      segment.readClockLocked();
      return action.get();
    } finally {
      dispatcher.deliverLater(segment.unlock());
    }
  }
}
