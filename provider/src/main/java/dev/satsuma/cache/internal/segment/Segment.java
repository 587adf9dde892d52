package dev.satsuma.cache.internal.segment;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.ClaimTable;
import dev.satsuma.cache.internal.claim.LoadClaim;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.claim.WriterQueues;
import dev.satsuma.cache.internal.eviction.EvictionOrder;
import dev.satsuma.cache.internal.expiry.Timers;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.notification.NoticeTable;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.segment.StaleTable.StaleNode;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A share of the keys: one lock, and the entries, claims, timers and notices that it guards.
 *
 * <p>Methods named {@code ...Locked} need the lock. None of them runs user code, other than a key's
 * {@code equals} and the ticker. Whoever unlocks must deliver the notices that {@link #unlock}
 * returns.
 */
public final class Segment<K, V> {
  private final int index;
  private final SegmentLock lock = new SegmentLock();
  private final Table<Node> table;
  private final EvictionOrder order;
  private final Timers timers;
  private final ClaimTable claims;
  private final WriterQueues writers;
  private final NoticeTable notices;
  private final @Nullable StaleTable<K, V> stale;
  private final EntryTable<K, V> entries;
  private final WriteWatchList watches;
  private final Observer<K, V> observer;
  private final @Nullable AccessRecorder recorder;

  /** Takes the hash table from its caller, whose readers search it without the lock. */
  public Segment(int index, Table<Node> table, SegmentContext<K, V> context) {
    boolean byIdentity = context.references().hasWeakKeys();
    StalePolicy policy = context.stalePolicy();
    this.index = index;
    this.table = table;
    this.order = context.evictionPolicy().newOrder(lock);
    this.timers = new Timers(context.clock(), context.nextExpiry());
    this.claims = new ClaimTable(byIdentity);
    this.writers = new WriterQueues(byIdentity);
    this.notices = new NoticeTable(lock, byIdentity);
    this.stale = policy == null ? null : new StaleTable<>(policy, context.references(), timers);
    this.entries = new EntryTable<>(context, table, order, timers, claims, notices, stale);
    this.watches = context.watches();
    this.observer = context.observer();
    this.recorder = context.recorder();
  }

  public int index() {
    return index;
  }

  public void lock() {
    lock.lock();
  }

  public boolean tryLock() {
    return lock.tryLock();
  }

  /** Unlocks, and returns the queues that have had notices posted since locking. */
  @CanIgnoreReturnValue
  public @Nullable List<NoticeQueue> unlock() {
    try {
      entries.publish();
      return notices.takePostedLocked();
    } finally {
      lock.unlock();
    }
  }

  // Entries

  /** Reads the clock and returns the key's entry if it is alive, removing it if it is dead. */
  @CanIgnoreReturnValue
  public @Nullable Node findLiveLocked(int hash, Object key) {
    return entries.findLive(hash, key);
  }

  /** Keeps lock-free writers from an entry's value, until it is written or thawed. */
  public void freezeLocked(@Nullable Node node) {
    entries.freeze(node);
  }

  /** Lets lock-free writers at an entry again, unless its key is claimed. */
  public void thawLocked(Node node, Object key) {
    if (claims.find(node.hash, key) == null) {
      References.thaw(node);
    }
  }

  /** Gives the key a value, in {@code old} if it has an entry. The clock has been read. */
  public void storeLocked(@Nullable Node old, int hash, K key, PreparedValue<V> value) {
    dropStaleLocked(hash, key);
    entries.store(old, hash, key, value);
    if (recorder != null) {
      recorder.written(hash, value.weight(), value.lifetime(), value.given());
    }
  }

  public void removeLocked(Node node, RemovalCause cause) {
    entries.remove(node, cause);
    if (recorder != null && cause == RemovalCause.EXPLICIT) {
      recorder.removed(node.hash);
    }
  }

  /** Removes a key at a caller's request. The node is its entry, if it has one. */
  public void removeKeyLocked(int hash, @Nullable Node node) {
    if (node != null) {
      removeLocked(node, RemovalCause.EXPLICIT);
    } else if (recorder != null) {
      recorder.removed(hash);
    }
  }

  /** Returns why an entry is dead by the last reading of the clock, or null if it is alive. */
  public @Nullable RemovalCause causeOfDeathLocked(Node node) {
    return entries.causeOfDeath(node);
  }

  public void touchLocked(Node node, long lifetime) {
    entries.touch(node, lifetime);
  }

  /** Puts an entry back in the eviction order and the timer wheel, unless it has left. */
  public void attachLocked(Node node) {
    if (node.value != null) {
      entries.attach(node);
    }
  }

  /** Takes the lock to add a few entries to {@code out}, as {@link Table#scan} does. */
  public long scan(long position, List<Node> out) {
    lock.lock();
    try {
      return table.scan(position, out);
    } finally {
      lock.unlock();
    }
  }

  /** Visits each live entry of the eviction order with its heat. */
  public void forEachRankedLocked(ObjLongConsumer<Node> action) {
    timers.readClock();
    order.forEach(
        (node, heat) -> {
          if (entries.causeOfDeath(node) == null) {
            action.accept(node, heat);
          }
        });
  }

  // Claims

  public @Nullable Claim findClaimLocked(int hash, Object key) {
    return claims.find(hash, key);
  }

  /** Returns what a write or load of the key must wait for, other than {@code passed}. */
  public @Nullable OwnedLatch obstacleLocked(int hash, Object key, @Nullable OwnedLatch passed) {
    Claim claim = claims.find(hash, key);
    if (claim != null && claim.isExclusive()) {
      return claim;
    }
    NoticeQueue queue = notices.findLocked(hash, key);
    return queue == null
            || queue == passed
            || queue.isBeingDeliveredByMe()
            || !observer.blocksKeys()
        ? null
        : queue;
  }

  /** Enters a claim, as {@link ClaimTable#add} does. */
  public void addClaimLocked(Claim claim, @Nullable Claim present) {
    entries.freeze(claim.node());
    claims.add(claim, present);
  }

  /** Enters a load, as {@link ClaimTable#overtake} does. Its key has no entry. */
  public void overtakeLocked(LoadClaim claim, Claim present) {
    claims.overtake(claim, present);
  }

  public boolean isOvertakenLocked(LoadClaim claim, Object key) {
    return claims.isOvertaken(claim, key);
  }

  public void withdrawLocked(Claim claim) {
    claims.withdraw(claim);
  }

  /** Ends an exclusive claim that changed nothing, so that a load which it set aside may go on. */
  public void withdrawUnchangedLocked(Claim claim) {
    claims.withdrawUnchanged(claim);
  }

  /**
   * Makes sure that no earlier load of a key is stored, and that its stale value is not returned.
   */
  public void invalidateLocked(int hash, Object key) {
    Claim claim = claims.find(hash, key);
    if (claim != null && !claim.isExclusive()) {
      claims.withdraw(claim);
    }
    watches.written(hash);
    dropStaleLocked(hash, key);
  }

  public void withdrawLoadsLocked() {
    claims.withdrawLoads();
  }

  public void filterLoadsLocked(BiPredicate<Object, Object> test) {
    claims.filterLoads(test);
  }

  public List<Claim> exclusiveClaimsLocked() {
    return claims.exclusiveClaims();
  }

  public boolean isHeldLocked(Node node) {
    return entries.isHeld(node);
  }

  public WriterQueues.Place joinWritersLocked(int hash, Object key) {
    return writers.join(hash, key);
  }

  public void leaveWritersLocked(WriterQueues.Place place) {
    writers.leave(place);
  }

  // Notices

  public void announceLocked(int hash, Object key, Runnable announcement) {
    notices.announceLocked(hash, key, announcement);
  }

  public boolean hasNoticesLocked() {
    return notices.hasPostedLocked();
  }

  // Eviction

  /** Returns the weight gained since locking, which the cache's total does not have yet. */
  public long gainedWeightLocked() {
    return entries.gained();
  }

  public @Nullable Node victimLocked() {
    return entries.victim();
  }

  /** Evicts the last victim, to make room for the weight gained since locking. */
  public void evictLocked(Node victim) {
    entries.evict(victim);
  }

  /** Evicts the last victim, unless other threads have brought the cache within its bound. */
  public void evictIfExceededLocked(Node victim) {
    entries.evictIfExceeded(victim);
  }

  /**
   * Runs a task, and returns the writings that its demotions need, for the caller to run once it
   * has unlocked. Posted as notices, each would take the lock twice more.
   */
  public List<Runnable> collectWritingsLocked(Runnable task) {
    List<Runnable> writings = new ArrayList<>(1);
    entries.collectWritings(writings);
    try {
      task.run();
    } finally {
      entries.collectWritings(null);
    }
    return writings;
  }

  /** Counts and reports an entry that a lower tier has given up. */
  public void reportLocked(int hash, K key, V value, RemovalCause cause) {
    entries.report(hash, key, value, cause);
  }

  /** Returns copies of the entries and stale values, for a lower tier. */
  public List<DetachedEntry<K, V>> copyAllLocked() {
    return entries.copyAll();
  }

  // Time and clean-up

  /** Returns when a timer is next due. */
  public long due() {
    return timers.due();
  }

  /** Returns whether {@link #now} is kept, which it is once an entry has had a deadline. */
  public boolean keepsTime() {
    return timers.isStarted();
  }

  /** Returns the last reading of the clock. Without the lock it is some time in the past. */
  public long now() {
    return timers.now();
  }

  public void readClockLocked() {
    timers.readClock();
  }

  /** Takes a reading of the clock that the caller has made. */
  public void setNowLocked(long now) {
    timers.setNow(now);
  }

  /** Works off a batch of timers, if any are due. The clock has been read. */
  public void expireIfDueLocked() {
    if (timers.advanceIfDue()) {
      entries.expireBatch();
    }
  }

  /** Brings up every timer that has passed, and returns whether to {@link #expireBatchLocked}. */
  public boolean beginExpiryLocked() {
    return timers.advanceThroughTick();
  }

  /** Works off a batch of timers, and returns whether more may be waiting. */
  @CanIgnoreReturnValue
  public boolean expireBatchLocked() {
    return entries.expireBatch();
  }

  /** Removes an entry whose reference was cleared, unless its value has been replaced since. */
  public void collectLocked(Node node) {
    if (node.value != null && entries.causeOfDeath(node) == RemovalCause.COLLECTED) {
      entries.removeDead(node, RemovalCause.COLLECTED);
    }
  }

  // Stale values. The clock has been read, by finding that the key has no live entry.

  public boolean hasStaleValues() {
    return stale != null && !stale.isEmpty();
  }

  /** Like {@link #hasStaleValues}, and counts those that a lower tier may have. */
  public boolean mayHaveStaleValues() {
    return stale != null && (!stale.isEmpty() || entries.hasLowerTier());
  }

  public @Nullable V staleValueLocked(int hash, Object key) {
    entries.promote(hash, key);
    return stale == null ? null : stale.value(hash, key);
  }

  /** Returns the key's stale value if reads should not wait for its source, which has failed. */
  public @Nullable V staleValueWhileFailingLocked(int hash, Object key) {
    if (stale == null) {
      return null;
    }
    entries.promote(hash, key);
    return claims.find(hash, key) instanceof LoadClaim
        ? stale.valueAfterFailure(hash, key)
        : stale.valueDuringPause(hash, key);
  }

  public void recordLoadFailureLocked(int hash, Object key) {
    if (stale != null) {
      entries.promote(hash, key);
      stale.recordFailure(hash, key);
    }
  }

  public void dropStaleLocked(int hash, Object key) {
    if (stale != null) {
      entries.promote(hash, key);
      entries.dropStale(stale.find(hash, key));
    }
  }

  /** Drops a value that {@link #staleValuesLocked} returned, if it is still there. */
  public void dropStaleLocked(Node node) {
    entries.dropStale((StaleNode) node);
  }

  public void dropOldestStaleLocked() {
    if (stale != null) {
      entries.evictStale();
    }
  }

  public List<? extends Node> staleValuesLocked() {
    return stale == null ? List.of() : stale.snapshot();
  }
}
