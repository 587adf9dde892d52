package dev.satsuma.cache.internal.notification;

import dev.satsuma.cache.internal.claim.Gate;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One key's undelivered letters. Its owner delivers them all; then it leaves its table and opens.
 */
public final class Mailbox extends Gate {
  /**
   * A call of listeners.
   *
   * @param author the thread that should get its failure; others log it
   */
  record Letter(Runnable call, @Nullable Thread author) {}

  final Queue<Letter> letters = new ArrayDeque<>(2);
  final Mailboxes home;

  /** An announcement's author owns the mailbox for a while before it starts delivering. */
  boolean started;

  Mailbox(int hash, Object key, Mailboxes home) {
    super(hash, key, null);
    this.home = home;
  }

  /** Returns whether every letter here is being delivered by the calling thread already. */
  public boolean isBeingDeliveredByMe() {
    return isMine() && started;
  }

  /**
   * Sees the letters delivered, doing it here if no one else does. No lock may be held.
   *
   * @return false if waiting would deadlock
   */
  public boolean flush() {
    home.deliver(this);
    return tryAwait();
  }
}
