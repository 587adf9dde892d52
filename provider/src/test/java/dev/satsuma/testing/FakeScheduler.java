package dev.satsuma.testing;

import dev.satsuma.cache.internal.concurrent.Scheduler;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** A timer on a {@link FakeTicker}. Its tasks run when the test advances the time through it. */
public final class FakeScheduler implements Scheduler {
  private record Timer(long due, FutureTask<?> task) {}

  private final FakeTicker ticker;
  private final Queue<Timer> timers = new ConcurrentLinkedQueue<>();

  public FakeScheduler(FakeTicker ticker) {
    this.ticker = ticker;
  }

  @Override
  public Future<?> schedule(Runnable task, long nanos) {
    Timer timer = new Timer(ticker.read() + nanos, new FutureTask<>(task, null));
    timers.add(timer);
    return timer.task;
  }

  /** Moves the ticker, and runs the tasks that are due, in the order of their scheduling. */
  public void advance(Duration duration) {
    ticker.advance(duration);
    for (Timer timer : List.copyOf(timers)) {
      if ((timer.task.isCancelled() || timer.due - ticker.read() <= 0) && timers.remove(timer)) {
        timer.task.run();
      }
    }
  }

  /** Returns the number of tasks that have been neither run nor cancelled. */
  public long pending() {
    return timers.stream().filter(timer -> !timer.task.isDone()).count();
  }
}
