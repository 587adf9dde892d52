package dev.satsuma.cache.internal.notification;

import dev.satsuma.cache.internal.Failures;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Delivers the notices that a cache operation has posted. Notices caused by a listener join the
 * round in progress on its thread, so the stack stays flat; announcements are delivered at once. No
 * lock may be held.
 */
public final class NoticeDispatcher {
  /** Null between rounds, so that an idle thread refers to none of our classes. */
  @SuppressWarnings("ThreadLocalUsage") // Rounds are per cache.
  private final ThreadLocal<@Nullable Queue<NoticeQueue>> round = new ThreadLocal<>();

  private final Executor background;

  public NoticeDispatcher(Executor background) {
    this.background = background;
  }

  /** Returns the queues of both lists, in order. It may change and return the first. */
  public static @Nullable List<NoticeQueue> join(
      @Nullable List<NoticeQueue> first, @Nullable List<NoticeQueue> second) {
    if (first != null && second != null) {
      first.addAll(second);
    }
    return first == null ? second : first;
  }

  /** Delivers on this thread, and throws what its announcements threw. */
  public void deliver(@Nullable List<NoticeQueue> queues) {
    if (queues != null) {
      deliverAll(queues);
    }
  }

  /** Delivers removal notices on another thread, or on this one if the backlog there is full. */
  public void deliverLater(@Nullable List<NoticeQueue> queues) {
    if (queues != null && !tryExecute(() -> deliverAll(queues))) {
      deliverAll(queues);
    }
  }

  /** Delivers one queue at once, for a caller that is about to wait for it. */
  public void flush(NoticeQueue queue) {
    queue.table.deliver(queue, this::handOff);
  }

  private boolean handOff(NoticeQueue queue) {
    return tryExecute(() -> deliverAll(List.of(queue)));
  }

  private void deliverAll(List<NoticeQueue> queues) {
    Queue<NoticeQueue> outer = round.get();
    Queue<NoticeQueue> mine = new ArrayDeque<>(queues.size());
    for (NoticeQueue queue : queues) {
      (outer == null || queue.isMine() ? mine : outer).add(queue);
    }
    if (outer == null) {
      round.set(mine);
    }
    Throwable failure = null;
    try {
      for (NoticeQueue queue = mine.poll(); queue != null; queue = mine.poll()) {
        try {
          if (!queue.table.deliver(queue, this::handOff)) {
            queue.tryAwait();
          }
        } catch (Throwable e) {
          failure = Failures.merge(failure, e);
        }
      }
    } finally {
      round.set(outer);
    }
    Failures.throwIfAny(failure);
  }

  private boolean tryExecute(Runnable task) {
    try {
      background.execute(task);
      return true;
    } catch (RuntimeException | OutOfMemoryError noThread) {
      return false;
    }
  }
}
