package dev.satsuma.cache.internal.expiry;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.ref.WeakReference;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Cleans a cache up periodically, without keeping it alive. */
public final class Sweeps<T> implements Runnable {
  private static final long PERIOD_MILLIS = 250;
  private static final Logger LOG = System.getLogger(Sweeps.class.getName());

  private final WeakReference<T> target;
  private final Consumer<T> cleanUp;
  private volatile @Nullable Future<?> task;

  private Sweeps(T target, Consumer<T> cleanUp) {
    this.target = new WeakReference<>(target);
    this.cleanUp = cleanUp;
  }

  /**
   * Sweeps until the result is cancelled or the target, which the action must not hold, is gone.
   */
  public static <T> Future<?> start(
      ScheduledExecutorService scheduler, T target, Consumer<T> cleanUp) {
    Sweeps<T> sweeps = new Sweeps<>(target, cleanUp);
    Future<?> task =
        scheduler.scheduleWithFixedDelay(
            sweeps, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    sweeps.task = task;
    return task;
  }

  @Override
  public void run() {
    T cache = target.get();
    Future<?> self = task;
    if (cache != null) {
      try {
        cleanUp.accept(cache);
      } catch (RuntimeException e) {
        LOG.log(Level.WARNING, "A scheduled clean-up failed; the next one will try again", e);
      }
    } else if (self != null) {
      self.cancel(false);
    }
  }
}
