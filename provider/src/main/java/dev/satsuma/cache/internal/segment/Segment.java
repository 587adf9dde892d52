package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.Gate;
import dev.satsuma.cache.internal.eviction.Order;
import dev.satsuma.cache.internal.expiry.TimerWheel;
import dev.satsuma.cache.internal.notification.Mailbox;
import dev.satsuma.cache.internal.notification.Mailboxes;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A share of the keys, with its own lock, table, claims, eviction order and timers. Methods named
 * {@code ...Locked} need the lock; the others need that no lock is held.
 */
final class Segment<K, V> {
  /** The most timers that one operation works off. */
  static final int SWEEP_BATCH = 16;

  final int index;
  final SegmentLock lock = new SegmentLock();
  final Table<Node> table;
  final Table<Claim> claims;
  final Mailboxes mailboxes;
  final Order order;

  private final Engine<K, V> engine;
  private final References<K, V> references;

  @Nullable TimerWheel wheel;

  /** When the wheel next needs attention. Written under the lock. */
  volatile long due = Lifetimes.FOREVER;

  /** The time of the operation that holds the lock; not kept in a segment without timers. */
  long now;

  /**
   * Weight gained under this hold of the lock. An eviction that cancels it spares a shared write.
   */
  long gained;

  /** Keeps the weak or soft value that was last found alive from the collector, until unlocking. */
  private @Nullable V pinned;

  Segment(Engine<K, V> engine, int index, Table<Node> table) {
    this.engine = engine;
    this.index = index;
    this.table = table;
    this.references = engine.references;
    this.claims = new Table<>(0, references.hasWeakKeys());
    this.mailboxes = new Mailboxes(lock, references.hasWeakKeys());
    this.order = engine.recency.newOrder(lock);
  }

  /** Unlocks, and returns the mail that the caller must deliver. */
  @Nullable List<Mailbox> unlock() {
    if (gained != 0) {
      engine.bound.add(gained);
      gained = 0;
    }
    if (pinned != null) {
      pinned = null;
    }
    List<Mailbox> mail = mailboxes.takePostedLocked();
    lock.unlock();
    return mail;
  }

  List<Node> snapshot() {
    lock.lock();
    try {
      return table.snapshot();
    } finally {
      lock.unlock();
    }
  }

  void unlockAndNotify() {
    engine.courier.deliver(unlock());
  }

  /**
   * Takes the lock at a moment when the key may be written, and returns its live entry, whose value
   * no swap can change from then on.
   *
   * @throws IllegalStateException if that moment would never come; the lock is not held then
   */
  @Nullable Node lockKey(int hash, Object key) {
    Gate passed = null;
    while (true) {
      Gate obstacle;
      boolean free = false;
      lock.lock();
      try {
        Node node = findLiveLocked(hash, key);
        obstacle = obstacleLocked(hash, key, passed);
        // A dead entry's notice goes out first, or its listener would find the key claimed.
        free = obstacle == null && !mailboxes.hasPostedLocked();
        if (free) {
          engine.swaps.freezeLocked(node);
          return node;
        }
      } finally {
        if (!free) {
          unlockAndNotify();
        }
      }
      if (obstacle instanceof Mailbox mailbox) {
        passed = mailbox.flush() ? null : mailbox;
      } else if (obstacle != null) {
        obstacle.await();
      }
    }
  }

  /** Lets swaps at an entry again that {@link #lockKey} returned, unless it has been claimed. */
  void thawLocked(Node node, Object key) {
    if (claimLocked(node.hash, key) == null) {
      References.thaw(node);
    }
  }

  /** Returns what a write or load of the key must wait for, other than {@code passed}. */
  @Nullable Gate obstacleLocked(int hash, Object key, @Nullable Gate passed) {
    Claim claim = claimLocked(hash, key);
    if (claim != null && claim.kind == Claim.Kind.EXCLUSIVE) {
      return claim;
    }
    Mailbox mailbox = mailboxes.findLocked(hash, key);
    return mailbox == null
            || mailbox == passed
            || mailbox.isBeingDeliveredByMe()
            || !engine.observer.holdsKeys()
        ? null
        : mailbox;
  }

  @Nullable Claim claimLocked(int hash, Object key) {
    return claims.size() == 0 ? null : claims.find(hash, key);
  }

  /** Ends a claim, and the one that it has set aside. */
  void withdrawLocked(Claim claim) {
    if (claim.state == Claim.State.ENDED) {
      return;
    } else if (claim.state == Claim.State.STANDING) {
      claims.remove(claim);
    }
    claim.state = Claim.State.ENDED;
    if (claim.suspended != null) {
      withdrawLocked(claim.suspended);
    } else if (claim.kind == Claim.Kind.REFRESH && claim.node instanceof TimedNode.Extended node) {
      engine.refresher.cancelled(node);
    }
  }

  /** Enters an exclusive claim, setting aside the key's load or refresh if there is one. */
  void holdLocked(Claim hold, @Nullable Claim load) {
    if (load == null) {
      claims.add(hold);
    } else {
      claims.replace(load, hold);
      load.state = Claim.State.SUSPENDED;
      hold.suspended = load;
    }
  }

  /** Ends an exclusive claim that changed nothing, so that what it set aside may go on. */
  void yieldLocked(Claim hold) {
    Claim load = hold.suspended;
    if (load != null && load.state == Claim.State.SUSPENDED) {
      claims.replace(hold, load);
      load.state = Claim.State.STANDING;
      hold.state = Claim.State.ENDED;
    } else {
      withdrawLocked(hold);
    }
  }

  /** Makes sure that no load of the key which began earlier is stored. */
  void overruleLoadsLocked(int hash, Object key) {
    Claim claim = claimLocked(hash, key);
    if (claim != null && claim.kind != Claim.Kind.EXCLUSIVE) {
      withdrawLocked(claim);
    }
    engine.watches.written(hash);
  }

  void readClockLocked() {
    if (wheel != null) {
      now = engine.deadlines.now();
    }
  }

  /** Reads the clock and returns the key's entry if it is alive, removing it if it is dead. */
  @Nullable Node findLiveLocked(int hash, Object key) {
    readClockLocked();
    Node node = table.find(hash, key);
    if (node != null && !references.hasStrongValues()) {
      pinned = references.value(node);
    }
    RemovalCause death = node == null ? null : causeOfDeathLocked(node);
    if (node == null || death == null) {
      return node;
    }
    if (!isHeldLocked(node)) {
      removeLocked(node, death);
    }
    return null;
  }

  @Nullable RemovalCause causeOfDeathLocked(Node node) {
    if (references.value(node) == null || references.key(node) == null) {
      return RemovalCause.COLLECTED;
    }
    return node instanceof TimedNode timed && TimedNode.time(timed.deadline) <= now
        ? RemovalCause.EXPIRED
        : null;
  }

  /** Returns whether the entry is under an exclusive claim, which nothing may take it from. */
  boolean isHeldLocked(Node node) {
    Claim claim = claimOnLocked(node);
    return claim != null && claim.kind == Claim.Kind.EXCLUSIVE;
  }

  private @Nullable Claim claimOnLocked(Node node) {
    K key = claims.size() == 0 ? null : references.key(node);
    Claim claim = key == null ? null : claims.find(node.hash, key);
    return claim != null && claim.node == node ? claim : null;
  }

  /** Gives the key a value, in {@code old} if it has an entry. The clock has been read. */
  void storeLocked(@Nullable Node old, int hash, K key, Staged<V> staged) {
    if (staged.lifetime() == 0 || staged.weight() > engine.bound.maximum) {
      refuseLocked(old, hash, key, staged);
      return;
    }
    V value = staged.value();
    V oldValue = old == null ? null : references.value(old);
    boolean inPlace = old != null && (!staged.given() || old instanceof TimedNode);
    Node node =
        old != null && inPlace ? old : engine.nodes.create(hash, key, value, staged.given());
    if (node instanceof TimedNode && wheel == null) {
      now = engine.deadlines.now();
      wheel = new TimerWheel();
    }
    if (inPlace) {
      references.setValue(node, value);
    }
    if (node instanceof TimedNode timed) {
      engine.deadlines.written(timed, staged.lifetime(), staged.given(), now);
      engine.refresher.written(timed, now);
    }
    if (old == null) {
      table.add(node);
    } else if (!inPlace) {
      table.replace(old, node);
      detachLocked(old);
    }
    if (inPlace && node.weight() == staged.weight()) {
      engine.recency.recordUseLocked(node);
    } else {
      if (inPlace) {
        leaveOrderLocked(node);
        gained -= node.weight();
      }
      node.setWeight(staged.weight());
      gained += staged.weight();
    }
    if (!inPlace || node.newer() == null || node instanceof TimedNode) {
      attachLocked(node);
    }
    if (old != null && oldValue != value) {
      RemovalCause cause = oldValue == null ? RemovalCause.COLLECTED : RemovalCause.REPLACED;
      reportLocked(hash, key, oldValue, cause);
    }
  }

  /**
   * A value that is too heavy or has no lifetime replaces the old one and leaves at once, alone.
   */
  private void refuseLocked(@Nullable Node old, int hash, K key, Staged<V> staged) {
    if (old != null && references.value(old) == staged.value()) {
      table.remove(old);
      detachLocked(old);
    } else if (old != null) {
      removeLocked(old, RemovalCause.REPLACED);
    }
    if (staged.lifetime() != 0) {
      reportLocked(hash, key, staged.value(), RemovalCause.SIZE);
    } else if (old != null || engine.observer.wantsUnstored()) {
      reportLocked(hash, key, staged.value(), RemovalCause.EXPIRED);
    }
  }

  /** Puts an entry in the eviction order if it belongs there and is not, and sets its timer. */
  void attachLocked(Node node) {
    if (node.newer() == null && node.weight() > 0) {
      order.add(node);
    }
    if (node instanceof TimedNode timed) {
      long time = requireNonNull(wheel).schedule(timed);
      if (time < due) {
        due = time;
        engine.janitor.dueAt(time);
      }
    }
  }

  void leaveOrderLocked(Node node) {
    if (node.newer() != null) {
      order.remove(node);
    }
  }

  void removeLocked(Node node, RemovalCause cause) {
    Claim claim = claimOnLocked(node);
    if (claim != null && claim.kind == Claim.Kind.REFRESH) {
      withdrawLocked(claim);
    }
    table.remove(node);
    if (references.areAllStrong() && !engine.observer.wants(cause)) {
      // An evicted value is seldom in the processor's caches, so it is best left unread.
      detachLocked(node);
      countLocked(cause);
      return;
    }
    engine.swaps.freezeLocked(node);
    K key = references.key(node);
    V value = references.value(node);
    detachLocked(node);
    reportLocked(
        node.hash, key, value, key == null || value == null ? RemovalCause.COLLECTED : cause);
  }

  private void detachLocked(Node node) {
    leaveOrderLocked(node);
    if (node instanceof TimedNode timed) {
      TimerWheel.cancel(timed);
    }
    gained -= node.weight();
    node.clearValueRelease();
  }

  private void countLocked(RemovalCause cause) {
    if (cause.wasEvicted()) {
      engine.observer.countEviction(cause);
    }
  }

  private void reportLocked(int hash, @Nullable K key, @Nullable V value, RemovalCause cause) {
    Observer<K, V> observer = engine.observer;
    countLocked(cause);
    if (observer.wants(cause)) {
      RemovalNotification<K, V> notice = RemovalNotification.create(key, value, cause);
      mailboxes.postLocked(hash, key == null ? notice : key, () -> observer.removed(notice));
    }
  }

  /** Works off a batch of timers if any are due. The clock has been read. */
  void expireIfDueLocked() {
    if (wheel != null && now >= due) {
      wheel.advance(now, false);
      expireLocked();
    }
  }

  /** Works off a batch of timers, and returns whether more may be waiting. */
  @CanIgnoreReturnValue
  boolean expireLocked() {
    TimerWheel timers = requireNonNull(wheel);
    int budget = SWEEP_BATCH;
    for (TimedNode node; budget > 0 && (node = timers.poll()) != null; budget--) {
      if (TimedNode.time(node.deadline) > now) {
        timers.schedule(node);
      } else if (!isHeldLocked(node)) {
        removeLocked(node, RemovalCause.EXPIRED);
      }
    }
    long next = timers.nextDue();
    if (next != due) {
      due = next;
      engine.janitor.dueAt(next);
    }
    return budget == 0;
  }
}
