package dev.satsuma.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A place where a callback stops until the test releases it. Afterwards it stops no one. */
public final class Parking {
  private final CountDownLatch arrived = new CountDownLatch(1);
  private final CountDownLatch released = new CountDownLatch(1);

  public void park() {
    arrived.countDown();
    Await.open(released);
  }

  /** Parks, and then returns the value. */
  public <T> T parkThen(T value) {
    park();
    return value;
  }

  public void parkInterruptibly() throws InterruptedException {
    arrived.countDown();
    assertThat(released.await(Await.PATIENCE_SECONDS, TimeUnit.SECONDS)).as("released").isTrue();
  }

  public void awaitArrival() {
    Await.open(arrived);
  }

  /** Starts a call on another thread, and returns once it has parked here. */
  public <T> Task<T> start(Callable<T> call) {
    Task<T> task = Task.start(call);
    awaitArrival();
    return task;
  }

  /** Like {@link #start}, for a call without a result. */
  public Task<Void> run(Task.Action action) {
    Task<Void> task = Task.run(action);
    awaitArrival();
    return task;
  }

  public void release() {
    released.countDown();
  }
}
