package dev.satsuma.cache;

import org.jspecify.annotations.Nullable;

/** Carries an unchecked exception from a loader, which may have run on another caller's thread. */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public class UncheckedExecutionException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Wraps what the loader threw. */
  public UncheckedExecutionException(@Nullable Throwable cause) {
    super(cause);
  }

  /** Wraps what the loader threw, with a message. */
  public UncheckedExecutionException(@Nullable String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
