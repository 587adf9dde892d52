package dev.satsuma.cache.internal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The claims of one call, and the one place that orders their end: claim, commit, release all, then
 * notify. Loads, refreshes, computes, processors and batches all end here.
 *
 * <p>The caller adds its claims and commits them inside a {@code try} block. However the block
 * ends, every key is released before any future is completed or listener called, so that such code
 * never meets a key that this call still holds. A step that fails does not stop the others.
 */
public final class ClaimScope<C extends KeyClaim> implements AutoCloseable {
  private enum Step {
    RELEASE,
    RESUME_WAITERS,
    NOTIFY_LISTENERS
  }

  /**
   * Null unless the scope is of one claim, which nearly every call has, and which needs no list.
   */
  private final @Nullable C only;

  private final List<C> claims;

  public ClaimScope() {
    this(null, new ArrayList<>());
  }

  private ClaimScope(@Nullable C only, List<C> claims) {
    this.only = only;
    this.claims = claims;
  }

  /** Returns a scope of one claim, to which no other can be added. */
  public static <C extends KeyClaim> ClaimScope<C> of(C claim) {
    return new ClaimScope<>(claim, List.of());
  }

  @CanIgnoreReturnValue
  public C add(C claim) {
    claims.add(claim);
    return claim;
  }

  public void addAll(Collection<? extends C> more) {
    claims.addAll(more);
  }

  /** Does all that {@link #close} does before it calls listeners. */
  public void releaseAll() {
    Failures.throwIfAny(release());
  }

  @Override
  public void close() {
    Failures.throwIfAny(run(Step.NOTIFY_LISTENERS, release()));
  }

  private @Nullable Throwable release() {
    return run(Step.RESUME_WAITERS, run(Step.RELEASE, null));
  }

  private @Nullable Throwable run(Step step, @Nullable Throwable earlier) {
    if (only != null) {
      return run(step, only, earlier);
    }
    Throwable failure = earlier;
    for (int i = 0; i < claims.size(); i++) {
      failure = run(step, claims.get(i), failure);
    }
    return failure;
  }

  private static @Nullable Throwable run(Step step, KeyClaim claim, @Nullable Throwable earlier) {
    try {
      if (step == Step.RELEASE) {
        claim.release();
      } else if (step == Step.RESUME_WAITERS) {
        claim.resumeWaiters();
      } else {
        claim.notifyListeners();
      }
      return earlier;
    } catch (Throwable e) {
      return Failures.merge(earlier, e);
    }
  }
}
