package dev.satsuma.cache.internal.notification;

import dev.satsuma.cache.internal.Failures;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Delivers the mail that a cache operation left behind. Notices caused by a listener join the round
 * in progress on its thread, so the stack stays flat; announcements are delivered at once.
 */
public final class Courier {
  /** Null between rounds, so that an idle thread refers to none of our classes. */
  @SuppressWarnings("ThreadLocalUsage") // Rounds are per cache.
  private final ThreadLocal<@Nullable Queue<Mailbox>> round = new ThreadLocal<>();

  /** No lock may be held. */
  public void deliver(@Nullable List<Mailbox> mail) {
    if (mail != null) {
      deliverAll(mail);
    }
  }

  /** Returns the mail of both lists, in order. It may change and return the first. */
  public static @Nullable List<Mailbox> join(
      @Nullable List<Mailbox> first, @Nullable List<Mailbox> second) {
    if (first != null && second != null) {
      first.addAll(second);
    }
    return first == null ? second : first;
  }

  private void deliverAll(List<Mailbox> mail) {
    Queue<Mailbox> outer = round.get();
    Queue<Mailbox> mine = new ArrayDeque<>(mail.size());
    for (Mailbox mailbox : mail) {
      (outer == null || mailbox.isMine() ? mine : outer).add(mailbox);
    }
    if (outer == null) {
      round.set(mine);
    }
    Throwable failure = null;
    for (Mailbox mailbox = mine.poll(); mailbox != null; mailbox = mine.poll()) {
      try {
        mailbox.home.deliver(mailbox);
      } catch (Throwable e) {
        failure = Failures.merge(failure, e);
      }
    }
    round.set(outer);
    Failures.throwIfAny(failure);
  }
}
