package dev.satsuma.cache.internal.notification;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Table;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One segment's mailboxes. */
public final class Mailboxes {
  private static final Logger LOG = System.getLogger(Mailboxes.class.getName());

  /**
   * Past this many letters for one key, a writer waits for a slow listener rather than add more.
   */
  private static final int BACKLOG = 1024;

  private final SegmentLock lock;
  private final Table<Mailbox> table;
  private @Nullable List<Mailbox> posted;

  public Mailboxes(SegmentLock lock, boolean byIdentity) {
    this.lock = lock;
    this.table = new Table<>(0, byIdentity);
  }

  public int sizeLocked() {
    return table.size();
  }

  public @Nullable Mailbox findLocked(int hash, Object key) {
    return table.size() == 0 ? null : table.find(hash, key);
  }

  /** Queues a removal notice, which any thread may deliver. */
  public void postLocked(int hash, Object key, Runnable notice) {
    mailboxLocked(hash, key).letters.add(new Mailbox.Letter(notice, null));
  }

  /** Queues an announcement, which the calling thread delivers unless the key's mail is taken. */
  public void announceLocked(int hash, Object key, Runnable announcement) {
    Mailbox mailbox = mailboxLocked(hash, key);
    mailbox.letters.add(new Mailbox.Letter(announcement, Thread.currentThread()));
    if (mailbox.owner == null) {
      mailbox.owner = Thread.currentThread();
    }
  }

  public boolean hasPostedLocked() {
    return posted != null;
  }

  /** Returns the mailboxes that got letters since the lock was taken, for the caller to deliver. */
  public @Nullable List<Mailbox> takePostedLocked() {
    List<Mailbox> taken = posted;
    if (taken != null) {
      posted = null;
    }
    return taken;
  }

  private Mailbox mailboxLocked(int hash, Object key) {
    Mailbox mailbox = findLocked(hash, key);
    if (mailbox == null) {
      mailbox = new Mailbox(hash, key, this);
      table.add(mailbox);
    }
    if (posted == null) {
      posted = new ArrayList<>(2);
    }
    posted.add(mailbox);
    return mailbox;
  }

  /**
   * Delivers every letter, unless another call is at it. Throws what this thread's letters threw.
   */
  void deliver(Mailbox mailbox) {
    Mailbox.Letter letter = null;
    boolean backlogged;
    lock.lock();
    try {
      backlogged = mailbox.letters.size() > BACKLOG;
      if (!mailbox.started && (mailbox.owner == null || mailbox.isMine())) {
        mailbox.owner = Thread.currentThread();
        mailbox.started = true;
        letter = mailbox.letters.remove();
      }
    } finally {
      lock.unlock();
    }
    if (letter == null) {
      if (backlogged) {
        mailbox.tryAwait();
      }
      return;
    }
    Throwable failure = null;
    for (; letter != null; letter = nextOrClose(mailbox)) {
      try {
        letter.call().run();
      } catch (Throwable e) {
        if (Thread.currentThread().equals(letter.author())) {
          failure = Failures.merge(failure, e);
        } else {
          LOG.log(Level.WARNING, "A cache listener threw", e);
        }
      }
    }
    mailbox.open();
    Failures.throwIfAny(failure);
  }

  private Mailbox.@Nullable Letter nextOrClose(Mailbox mailbox) {
    lock.lock();
    try {
      Mailbox.Letter letter = mailbox.letters.poll();
      if (letter == null) {
        table.remove(mailbox);
      }
      return letter;
    } finally {
      lock.unlock();
    }
  }
}
