package dev.satsuma.cache.internal.concurrent;

import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** The time limit of one call. Closing it cancels its timer. */
public final class Timeout implements AutoCloseable {
  /** The limit that never expires. */
  public static final Timeout NONE = new Timeout(Long.MAX_VALUE);

  private final long nanos;
  private volatile boolean expired;
  private volatile @Nullable TimeoutException exception;
  private volatile @Nullable Future<?> timer;

  private Timeout(long nanos) {
    this.nanos = nanos;
  }

  /** Starts a limit that expires, and then runs a brief action on the scheduler's thread. */
  public static Timeout start(Scheduler scheduler, long nanos, Runnable action) {
    Timeout timeout = new Timeout(nanos);
    timeout.timer =
        scheduler.schedule(
            () -> {
              timeout.expired = true;
              action.run();
            },
            nanos);
    return timeout;
  }

  public boolean hasExpired() {
    return expired;
  }

  /** Returns the failure of a call whose limit has expired. */
  public TimeoutException exception() {
    TimeoutException made = exception;
    if (made == null) {
      long millis = TimeUnit.NANOSECONDS.toMillis(nanos);
      made = new TimeoutException("No value within the loadTimeout of " + millis + " ms");
      exception = made;
    }
    return made;
  }

  /** Returns whether a failure is this limit's, and not a timeout of the loader's own. */
  @SuppressWarnings("ReferenceEquality")
  public boolean caused(Throwable failure) {
    return failure == exception;
  }

  @Override
  public void close() {
    Future<?> task = timer;
    if (task != null) {
      task.cancel(false);
    }
  }
}
