package dev.satsuma.cdi.internal.run;

import org.jspecify.annotations.Nullable;

/** How a run ended. */
public sealed interface Outcome {
  /** The method returned a value, which is in the cache if {@code cached}. */
  record Returned(@Nullable Object value, boolean cached) implements Outcome {}

  /** The method failed, and would have for any caller. */
  record Threw(Throwable failure) implements Outcome {}

  /** The run ended for a reason of its own caller's, so another caller should try again. */
  record Aborted(Throwable failure) implements Outcome {}

  /** What only a waiting caller can learn: the run has nothing for it. */
  enum Unavailable implements Outcome {
    /** The result belongs to a transaction that did not commit it, or has not done so yet. */
    UNCOMMITTED,

    /** The method took too long, or the waiter was interrupted. */
    TIMED_OUT
  }
}
