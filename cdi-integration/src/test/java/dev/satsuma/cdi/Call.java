package dev.satsuma.cdi;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;

/** A call on a thread of its own. */
record Call<T>(Thread thread, FutureTask<T> task) {
  static <T> Call<T> start(Callable<T> work) {
    var task = new FutureTask<>(work);
    var thread = new Thread(task);
    thread.setDaemon(true);
    thread.start();
    return new Call<>(thread, task);
  }

  /** Starts a call and returns once it waits for another call's run. */
  static <T> Call<T> waiting(Callable<T> work) {
    Call<T> call = start(work);
    call.awaitWaiting();
    return call;
  }

  void awaitWaiting() {
    while (thread.getState() != Thread.State.TIMED_WAITING && !task.isDone()) {
      LockSupport.parkNanos(100_000);
    }
  }

  /** Waits for less than the default limit of a waiter, so that a missed cycle fails the test. */
  T result() throws Exception {
    return task.get(25, SECONDS);
  }

  /** A place where a thread stops until the test lets it go. */
  static final class Pause {
    private final CompletableFuture<Void> reached = new CompletableFuture<>();
    private final CompletableFuture<Void> opened = new CompletableFuture<>();

    <T> T pass(T value) throws Exception {
      reached.complete(null);
      opened.get(60, SECONDS);
      return value;
    }

    /** Starts a call and returns once it has stopped here. */
    <T> Call<T> park(Callable<T> work) throws Exception {
      Call<T> call =
          start(
              () -> {
                try {
                  return work.call();
                } catch (Exception | Error e) {
                  reached.completeExceptionally(e);
                  throw e;
                }
              });
      awaitArrival();
      return call;
    }

    void awaitArrival() throws Exception {
      reached.get(60, SECONDS);
    }

    void passUnchecked() {
      reached.complete(null);
      opened.join();
    }

    void open() {
      opened.complete(null);
    }
  }
}
