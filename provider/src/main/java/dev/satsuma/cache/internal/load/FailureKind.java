package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WaitGroup;
import java.nio.channels.ClosedByInterruptException;

/** Whose a load's failure is, which decides who else gets it and what may stand in for it. */
public enum FailureKind {
  /** The source's. Every waiter shares it, and a stale value may stand in. */
  SOURCE,

  /** The program's or the JVM's. Every waiter shares it, and no stale value hides it. */
  FATAL,

  /** Meant for one caller, so a waiter takes the load over instead. */
  PRIVATE;

  private static final int DEEPEST_CAUSE = 16;

  /** Judges a failure on the thread that met it. */
  public static FailureKind of(Throwable failure) {
    // A loader that has no bulk form has not failed: each key is still to be loaded.
    if (failure instanceof CacheLoader.UnsupportedLoadingOperationException
        || isInterruption(failure)) {
      return PRIVATE;
    }
    return failure instanceof Error
            || hasCause(failure, OwnedLatch.CycleException.class)
            || failure instanceof WaitGroup.ClosedException
        ? FATAL
        : SOURCE;
  }

  /** An {@code InterruptedIOException} is no evidence, as HTTP clients throw it on a timeout. */
  private static boolean isInterruption(Throwable failure) {
    return hasCause(failure, InterruptedException.class)
        || hasCause(failure, ClosedByInterruptException.class)
        || Thread.currentThread().isInterrupted();
  }

  private static boolean hasCause(Throwable failure, Class<? extends Throwable> type) {
    Throwable cause = failure;
    for (int i = 0; cause != null && i < DEEPEST_CAUSE; i++, cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return true;
      }
    }
    return false;
  }
}
