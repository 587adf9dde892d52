package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.Gate;
import dev.satsuma.cache.internal.notification.Courier;
import dev.satsuma.cache.internal.notification.Mailbox;
import dev.satsuma.cache.internal.table.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One caller's attempt to load one key: it finds a value, meets a gate, or gets the claim. */
final class Load<K, V> {
  final K key;
  private final Engine<K, V> engine;
  private final Segment<K, V> segment;
  private final int hash;

  /** The key's value, if the last attempt found one. */
  @Nullable V found;

  /** The load to share, or the hold or mailbox to wait out, if the last attempt met one. */
  @Nullable Gate met;

  /** This caller's claim, if the last attempt took it. */
  @Nullable Claim claim;

  /** Whether this caller became the runner of a load that was left to an executor. */
  boolean tookOver;

  private @Nullable Gate passed;
  private @Nullable List<Mailbox> mail;

  Load(Engine<K, V> engine, K key) {
    this.engine = engine;
    this.key = key;
    this.hash = engine.references.hash(key);
    this.segment = engine.segmentFor(hash);
  }

  /**
   * Tries for the claim without waiting for anyone.
   *
   * @param replace whether to load a key that is present, overruling any earlier load
   * @param here whether this thread will run the load
   */
  void attempt(boolean replace, boolean here) {
    found = null;
    met = null;
    claim = null;
    while (found == null && met == null && claim == null) {
      segment.lock.lock();
      try {
        attemptLocked(replace, here ? Thread.currentThread() : null);
      } finally {
        segment.unlockAndNotify();
      }
    }
  }

  private void attemptLocked(boolean replace, @Nullable Thread runner) {
    Node node = segment.findLiveLocked(hash, key);
    if (node != null && !replace) {
      found = engine.references.value(node);
      return;
    }
    if (segment.mailboxes.hasPostedLocked()) {
      // The dead entry's notice goes out first; it must not make the key look busy.
      return;
    }
    met = segment.obstacleLocked(hash, key, passed);
    if (met != null) {
      return;
    }
    Claim other = segment.claimLocked(hash, key);
    if (other != null && !replace && other.kind == Claim.Kind.LOAD) {
      met = other;
      return;
    } else if (other != null) {
      segment.withdrawLocked(other);
    }
    claimLocked(node, runner);
  }

  private void claimLocked(@Nullable Node node, @Nullable Thread runner) {
    engine.swaps.freezeLocked(node);
    Claim mine = new Claim(hash, key, Claim.Kind.LOAD, node, runner);
    segment.claims.add(mine);
    claim = mine;
  }

  /** Takes the claim, present or not, unless the key is in use. It waits for no one. */
  void attemptIfIdle() {
    segment.lock.lock();
    try {
      Node node = segment.findLiveLocked(hash, key);
      if (segment.claimLocked(hash, key) == null
          && segment.obstacleLocked(hash, key, null) == null) {
        claimLocked(node, Thread.currentThread());
      }
    } finally {
      keep(segment.unlock());
    }
  }

  /** Becomes the runner of a load that no thread has started, if it is still so. */
  boolean takeOver(Claim unstarted) {
    if (unstarted.owner != null) {
      return false;
    }
    segment.lock.lock();
    try {
      if (unstarted.owner != null) {
        return false;
      }
      unstarted.owner = Thread.currentThread();
      claim = unstarted;
      tookOver = true;
      return true;
    } finally {
      segment.unlockAndNotify();
    }
  }

  /** Returns the load that the last attempt met, if it was one. */
  @Nullable Claim shared() {
    return met instanceof Claim other && other.kind == Claim.Kind.LOAD ? other : null;
  }

  /** Waits for what the last attempt met. */
  void await() throws InterruptedException {
    if (met instanceof Mailbox mailbox) {
      passed = mailbox.flush() ? null : mailbox;
    } else {
      requireNonNull(met).awaitInterruptibly();
    }
  }

  /**
   * Stores the value if the claim still stands, and only then wakes the waiters, or one could miss
   * the value that it waited for. If the weigher or expiry throws, the caller must {@link #fail}.
   */
  void complete(@Nullable V value) {
    Claim mine = requireNonNull(claim);
    if (value == null) {
      withdraw(mine);
    } else {
      int weight = engine.writes.weigh(key, value);
      boolean present = mine.node != null;
      while (!store(
          mine, engine.writes.stage(key, value, weight, present, Lifetimes.BY_RULE), present)) {
        present = false;
      }
      mail = engine.bound.enforce(segment.index, mail);
    }
    mine.value = value;
    claim = null;
    mine.open();
  }

  /** Returns false if the entry that the value was staged to replace has gone. */
  private boolean store(Claim mine, Staged<V> staged, boolean present) {
    segment.lock.lock();
    try {
      Node node = segment.findLiveLocked(hash, key);
      boolean standing = mine.state == Claim.State.STANDING;
      if (standing && present && node == null) {
        return false;
      }
      segment.withdrawLocked(mine);
      if (standing) {
        if (mine.kind == Claim.Kind.REFRESH) {
          engine.watches.written(hash);
        }
        V old = node == null ? null : engine.references.value(node);
        Runnable announcement = engine.observer.announceLoad(key, old, staged.value());
        if (announcement != null && (present || staged.lifetime() != 0)) {
          segment.mailboxes.announceLocked(hash, key, announcement);
        }
        segment.storeLocked(node, hash, key, staged);
      }
      return true;
    } finally {
      keep(engine.writes.unlock(segment));
    }
  }

  /** Ends the claim, if this caller still has it, with a failure that the waiters share. */
  void fail(@Nullable Throwable failure, boolean abandoned) {
    Claim mine = claim;
    if (mine != null) {
      withdraw(mine);
      mine.failure = failure;
      mine.abandoned = abandoned;
      claim = null;
      mine.open();
    }
  }

  /** Ends the claim, if this caller still has it, and leaves the load to whoever waits. */
  void abandon() {
    fail(null, true);
  }

  private void withdraw(Claim mine) {
    segment.lock.lock();
    try {
      segment.withdrawLocked(mine);
    } finally {
      keep(segment.unlock());
    }
  }

  private void keep(@Nullable List<Mailbox> more) {
    mail = Courier.join(mail, more);
  }

  /** Calls the listeners and evicts. It throws what a synchronous listener threw. */
  void finish() {
    List<Mailbox> posted = mail;
    mail = null;
    engine.writes.finish(segment, posted);
  }
}
