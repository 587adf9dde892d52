package dev.satsuma.cache.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Logs;
import dev.satsuma.testing.ManualExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WorkerPoolTest {
  private static final InheritableThreadLocal<String> USER = new InheritableThreadLocal<>();

  private final WorkerPool pool = new WorkerPool();
  private final ManualExecutor threads = new ManualExecutor();

  @AfterEach
  void shutDown() {
    pool.shutDown();
  }

  @Test
  void tasksBeyondTheLimitQueueInOrderUntilTheQueueIsFull() {
    Executor executor = new BoundedExecutor(threads, 2, 3);
    List<Integer> ran = new ArrayList<>();
    List.of(1, 2, 3).forEach(number -> executor.execute(() -> ran.add(number)));
    assertThatThrownBy(() -> executor.execute(() -> ran.add(4)))
        .isInstanceOf(RejectedExecutionException.class);
    assertThat(threads.pending()).isEqualTo(2);
    threads.runAll();
    assertThat(ran).containsExactly(1, 2, 3);
  }

  @Test
  void aTaskThatGotNoThreadIsRejectedAndNeverRuns() {
    Executor executor = new BoundedExecutor(threads, 1, 10);
    List<String> ran = new ArrayList<>();
    threads.setRejecting(true);
    assertThatThrownBy(() -> executor.execute(() -> ran.add("rejected")))
        .isInstanceOf(RejectedExecutionException.class);
    threads.setRejecting(false);
    executor.execute(() -> ran.add("accepted"));
    threads.runAll();
    assertThat(ran).containsExactly("accepted");
  }

  @Test
  void aTasksErrorAndInterruptDoNotReachTheNext() {
    Executor executor = new BoundedExecutor(threads, 1, 10);
    executor.execute(
        () -> {
          Thread.currentThread().interrupt();
          throw new LinkageError();
        });
    var interrupted = CompletableFuture.supplyAsync(Thread::interrupted, executor);
    try (Logs logs = Logs.capture()) {
      threads.runAll();
      assertThat(logs.thrown()).singleElement().isInstanceOf(LinkageError.class);
    }
    assertThat(interrupted).isCompletedWithValue(false);
  }

  @Test
  void tasksThatWaitForTheirOwnSubtasksFinishOnOneThreadPerLevel() throws Exception {
    Executor executor = pool.newBoundedExecutor(1);
    assertThat(nest(executor, 10).get(30, TimeUnit.SECONDS)).isEqualTo(10);
  }

  private static CompletableFuture<Integer> nest(Executor executor, int depth) {
    return CompletableFuture.supplyAsync(
        () -> depth == 0 ? 0 : nest(executor, depth - 1).join() + 1, executor);
  }

  @Test
  void aStalledExecutorDoesNotDelayAnother() {
    CountDownLatch otherRan = new CountDownLatch(1);
    Executor stalled = pool.newBoundedExecutor(2);
    for (int i = 0; i < 10; i++) {
      stalled.execute(() -> Await.open(otherRan));
    }
    pool.newBoundedExecutor(2).execute(otherRan::countDown);
    Await.open(otherRan);
  }

  @Test
  @SuppressWarnings("ThreadPriorityCheck")
  void aWorkerInheritsNothingFromTheThreadThatStartsIt() throws Exception {
    ThreadGroup group = new ThreadGroup("application");
    ClassLoader application = new ClassLoader() {};
    CompletableFuture<Thread> worker = new CompletableFuture<>();
    CompletableFuture<String> user = new CompletableFuture<>();
    Thread starter =
        new Thread(
            group,
            () -> {
              USER.set("ann");
              pool.newBoundedExecutor(1)
                  .execute(
                      () -> {
                        user.complete(USER.get());
                        worker.complete(Thread.currentThread());
                      });
            });
    starter.setPriority(Thread.MIN_PRIORITY);
    starter.setContextClassLoader(application);
    starter.start();

    Thread thread = worker.get(30, TimeUnit.SECONDS);
    assertThat(user).isCompletedWithValue(null);
    assertThat(thread.getThreadGroup()).isNotSameAs(group);
    assertThat(thread.getPriority()).isEqualTo(Thread.NORM_PRIORITY);
    assertThat(thread.getContextClassLoader()).isNotSameAs(application);
  }

  @Test
  void aTaskRunsWithItsSubmittersClassLoaderAndLeavesNoneBehind() {
    ClassLoader own = Thread.currentThread().getContextClassLoader();
    ClassLoader application = new ClassLoader() {};
    List<ClassLoader> seen = new ArrayList<>();
    Runnable task = () -> seen.add(Thread.currentThread().getContextClassLoader());
    Executor executor = ContextClassLoaders.propagating(threads);
    ContextClassLoaders.bind(application, () -> executor.execute(task)).run();
    threads.execute(task);
    threads.runAll();
    assertThat(seen).containsExactly(application, own);
  }
}
