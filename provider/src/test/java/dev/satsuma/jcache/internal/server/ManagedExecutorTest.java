package dev.satsuma.jcache.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What happens when a server's executor does not cooperate. The servers' suite has the rest. */
class ManagedExecutorTest {
  private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1);
  private final BlockingQueue<Runnable> ownThreads = new LinkedBlockingQueue<>();
  private final List<String> steps = new ArrayList<>();
  private final Executor context =
      task -> {
        steps.add("context");
        task.run();
      };

  @AfterEach
  void stopTimer() {
    timer.shutdownNow();
  }

  private void submit(Executor pool, Executor inContext) {
    ManagedExecutor.execute(() -> steps.add("task"), pool, inContext, ownThreads::add, timer);
  }

  @Test
  void aTaskThatTheServerDoesNotBeginRunsOnceOnOurThreadInTheContext() throws Exception {
    List<Runnable> stalled = new ArrayList<>();
    submit(stalled::add, context);
    ownThreads.take().run();
    stalled.get(0).run();
    assertThat(steps).containsExactly("context", "task");
  }

  @Test
  void aTaskThatTheServerRefusesRunsOnOurThreadInTheContext() {
    submit(
        task -> {
          throw new RejectedExecutionException();
        },
        context);
    ownThreads.remove().run();
    assertThat(steps).containsExactly("context", "task");
  }

  @Test
  void aTaskStillRunsWhenItsApplicationHasStopped() {
    submit(
        Runnable::run,
        task -> {
          throw new IllegalStateException("stopped");
        });
    assertThat(steps).containsExactly("task");
  }
}
