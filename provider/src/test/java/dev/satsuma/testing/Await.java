package dev.satsuma.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits that end as soon as they can, and fail the test rather than hang it. */
public final class Await {
  /** Reached only by a test that is failing. */
  static final long PATIENCE_SECONDS = 30;

  private Await() {}

  public static void until(String what, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS)) {
        throw new AssertionError("Gave up waiting until " + what);
      }
      LockSupport.parkNanos(200_000);
    }
  }

  /** Runs the garbage collector until the condition holds. */
  public static void collecting(String what, BooleanSupplier condition) {
    until(
        what,
        () -> {
          if (condition.getAsBoolean()) {
            return true;
          }
          System.gc();
          return condition.getAsBoolean();
        });
  }

  public static void cleared(WeakReference<?> reference) {
    collecting("the reference is cleared", () -> reference.refersTo(null));
  }

  /** Waits for a latch through interrupts, which it keeps. */
  public static void open(CountDownLatch latch) {
    boolean interrupted = false;
    while (true) {
      try {
        assertThat(latch.await(PATIENCE_SECONDS, TimeUnit.SECONDS)).as("latch opened").isTrue();
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
