package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.table.Node;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** The claim of a load, which a write cancels. Readers that miss wait for its outcome. */
public class LoadClaim extends Claim {
  private static final AtomicIntegerFieldUpdater<LoadClaim> STARTS =
      AtomicIntegerFieldUpdater.newUpdater(LoadClaim.class, "starts");

  /** How a load ended, for those who waited for it. */
  public enum Outcome {
    /** The source gave a value, or said that it has none. */
    LOADED,

    /** A bulk load left the key out, which says nothing of what a single load would find. */
    OMITTED,

    FAILED,

    /** The load ended for a reason that only its caller has, so a waiter should try again. */
    ABANDONED
  }

  private volatile int starts;

  /** Written under the segment's lock. */
  volatile @Nullable InvalidationFilter filter;

  // These three are written before the latch opens, and read after.
  private Outcome outcome = Outcome.ABANDONED;
  private @Nullable Object value;
  private @Nullable Throwable failure;

  public LoadClaim(int hash, Object key, @Nullable Node node) {
    super(hash, key, node, null);
  }

  @Override
  public final boolean isExclusive() {
    return false;
  }

  /** Returns whether this is a refresh, which no one joins or waits for. */
  public boolean isRefresh() {
    return false;
  }

  /** Called under the segment's lock when a load fails that nothing had overruled. */
  public void failedLocked(long now) {}

  /** Returns true to the one caller that is to run the load. */
  public final boolean tryStart() {
    return starts == 0 && STARTS.compareAndSet(this, 0, 1);
  }

  public final boolean isStarted() {
    return starts != 0;
  }

  /** Returns the tests of the invalidations that have come since the claim was taken, if any. */
  public final @Nullable InvalidationFilter filter() {
    return filter;
  }

  /** Sets the outcome and wakes the waiting threads. */
  public final void end(Outcome how, @Nullable Object loaded, @Nullable Throwable thrown) {
    outcome = how;
    value = loaded;
    failure = thrown;
    open();
  }

  public final Outcome outcome() {
    return outcome;
  }

  public final @Nullable Object value() {
    return value;
  }

  public final @Nullable Throwable failure() {
    return failure;
  }
}
