package dev.satsuma.cache.internal.notification;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.notification.NoticeQueue.Kind;
import dev.satsuma.cache.internal.notification.NoticeQueue.Notice;
import dev.satsuma.cache.internal.table.Table;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One segment's notice queues, and the delivery of one queue. */
public final class NoticeTable {
  private static final Logger LOG = System.getLogger(NoticeTable.class.getName());

  /** Past this many notices for one key, a writer waits for the listener rather than add more. */
  private static final int BACKLOG = 1024;

  /** How many notices of other threads a caller delivers before it hands the queue on. */
  private static final int FOREIGN_SHARE = 16;

  private final SegmentLock lock;
  private final Table<NoticeQueue> table;
  private @Nullable List<NoticeQueue> posted;

  public NoticeTable(SegmentLock lock, boolean byIdentity) {
    this.lock = lock;
    this.table = new Table<>(0, byIdentity);
  }

  public @Nullable NoticeQueue findLocked(int hash, Object key) {
    return table.size() == 0 ? null : table.find(hash, key);
  }

  /** Queues a removal notice, which any thread may deliver. */
  public void postLocked(int hash, Object key, Runnable call) {
    queueLocked(hash, key).notices.add(new Notice(call, Kind.REMOVAL, Thread.currentThread()));
  }

  /** Queues an announcement, which the calling thread delivers unless the queue has an owner. */
  public void announceLocked(int hash, Object key, Runnable call) {
    NoticeQueue queue = queueLocked(hash, key);
    queue.notices.add(new Notice(call, Kind.ANNOUNCEMENT, Thread.currentThread()));
    if (queue.owner() == null) {
      queue.takeOwnership();
    }
  }

  public boolean hasPostedLocked() {
    return posted != null;
  }

  /** Returns the queues that got notices since the lock was taken, for the caller to deliver. */
  public @Nullable List<NoticeQueue> takePostedLocked() {
    List<NoticeQueue> taken = posted;
    if (taken != null) {
      posted = null;
    }
    return taken;
  }

  private NoticeQueue queueLocked(int hash, Object key) {
    NoticeQueue queue = findLocked(hash, key);
    if (queue == null) {
      queue = new NoticeQueue(hash, key, this);
      table.add(queue);
    }
    if (posted == null) {
      posted = new ArrayList<>(2);
    }
    posted.add(queue);
    return queue;
  }

  /**
   * Delivers from a queue, unless another call is doing so, and throws what this thread's
   * announcements threw.
   *
   * @param handOff offers the rest of the queue to another thread, and says whether one took it
   * @return false if the other call has fallen so far behind that a writer should wait for it
   */
  @CanIgnoreReturnValue
  boolean deliver(NoticeQueue queue, Predicate<NoticeQueue> handOff) {
    Throwable failure = null;
    int foreign = 0;
    Notice notice = begin(queue);
    // Reading the size without the lock is safe: a wrong answer only moves the wait by one write.
    boolean backlogged = notice == null && queue.notices.size() > BACKLOG;
    while (notice != null) {
      boolean own = Thread.currentThread().equals(notice.author());
      try {
        notice.call().run();
      } catch (Throwable e) {
        if (own && notice.kind() == Kind.ANNOUNCEMENT) {
          failure = Failures.merge(failure, e);
        } else {
          log(e);
        }
      }
      if (!own && ++foreign % FOREIGN_SHARE == 0 && tryPause(queue)) {
        notice = handOff.test(queue) ? null : begin(queue);
      } else {
        notice = next(queue);
      }
    }
    Failures.throwIfAny(failure);
    return !backlogged;
  }

  private @Nullable Notice begin(NoticeQueue queue) {
    lock.lock();
    try {
      if (queue.delivering || (queue.owner() != null && !queue.isMine())) {
        return null;
      }
      queue.takeOwnership();
      queue.delivering = true;
      return queue.notices.remove();
    } finally {
      lock.unlock();
    }
  }

  private @Nullable Notice next(NoticeQueue queue) {
    lock.lock();
    try {
      Notice notice = queue.notices.poll();
      if (notice != null) {
        return notice;
      }
      table.remove(queue);
    } finally {
      lock.unlock();
    }
    queue.open();
    queue.runCallbacks();
    return null;
  }

  /** Leaves a queue that still has notices without an owner. */
  private boolean tryPause(NoticeQueue queue) {
    lock.lock();
    try {
      if (queue.notices.isEmpty()) {
        return false;
      }
      queue.delivering = false;
      queue.disown();
      return true;
    } finally {
      lock.unlock();
    }
  }

  private static void log(Throwable failure) {
    try {
      LOG.log(Level.WARNING, "A cache listener threw", failure);
    } catch (VirtualMachineError | LinkageError ignored) {
      // The stack or the heap has run out. The queue must still be emptied, or its key would hang.
    }
  }
}
