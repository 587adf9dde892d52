package dev.satsuma.cache;

import org.jspecify.annotations.Nullable;

/** Carries an {@link Error} from a loader, which may have run on another caller's thread. */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public class ExecutionError extends Error {
  private static final long serialVersionUID = 1;

  /** Wraps what the loader threw. */
  public ExecutionError(@Nullable Error cause) {
    super(cause);
  }

  /** Wraps what the loader threw, with a message. */
  public ExecutionError(@Nullable String message, @Nullable Error cause) {
    super(message, cause);
  }
}
