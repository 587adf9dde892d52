package dev.satsuma.cache.internal.notification;

import dev.satsuma.cache.internal.claim.OwnedLatch;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * One key's undelivered notices. One thread at a time owns the queue and delivers from it. Once it
 * is empty it leaves its table and opens.
 */
public final class NoticeQueue extends OwnedLatch {
  /** What a notice is, which decides who hears of its failure. */
  enum Kind {
    /** A failure is logged. */
    REMOVAL,

    /** A failure is thrown to the author, if the author delivers it. */
    ANNOUNCEMENT
  }

  /** A call of listeners, and the thread that caused it. */
  record Notice(Runnable call, Kind kind, Thread author) {}

  final Queue<Notice> notices = new ArrayDeque<>(2);
  final NoticeTable table;

  /** An announcement's author owns the queue for a while before it starts delivering. */
  boolean delivering;

  NoticeQueue(int hash, Object key, NoticeTable table) {
    super(hash, key, null);
    this.table = table;
  }

  /** Returns whether the calling thread is inside one of this queue's listeners. */
  public boolean isBeingDeliveredByMe() {
    return isMine() && delivering;
  }
}
