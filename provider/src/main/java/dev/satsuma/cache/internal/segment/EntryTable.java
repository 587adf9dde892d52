package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.ClaimTable;
import dev.satsuma.cache.internal.claim.LoadClaim;
import dev.satsuma.cache.internal.eviction.EvictionOrder;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.expiry.ExpiryCalculator;
import dev.satsuma.cache.internal.expiry.NodeTimes;
import dev.satsuma.cache.internal.expiry.TimerWheel;
import dev.satsuma.cache.internal.expiry.Timers;
import dev.satsuma.cache.internal.notification.NoticeTable;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.segment.StaleTable.StaleNode;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.LowerTier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One segment's entries. It keeps the hash table, the eviction order, the timers and the weight in
 * step, and posts a notice for each value that leaves. Every method needs the segment's lock.
 */
final class EntryTable<K, V> {
  private static final int REFRESHES_PASSED_OVER = 64;

  private final Table<Node> table;
  private final EvictionOrder order;
  private final Timers timers;
  private final ClaimTable claims;
  private final NoticeTable notices;
  private final @Nullable StaleTable<K, V> stale;
  private final @Nullable LowerTierLink<K, V> lower;
  private final References<K, V> references;
  private final NodeFactory<V> nodes;
  private final ExpiryCalculator<K, V> expiry;
  private final EvictionPolicy evictionPolicy;
  private final TotalWeight weight;
  private final Observer<K, V> observer;
  private final boolean lockFreeWrites;
  private final Consumer<TimedNode> expire = this::timerPassed;

  /** Weight gained since the lock was taken. An eviction that cancels it spares a shared write. */
  private long gained;

  /** Keeps the weak or soft value that was last found alive from the collector, until unlocking. */
  private @Nullable V pinned;

  EntryTable(
      SegmentContext<K, V> context,
      Table<Node> table,
      EvictionOrder order,
      Timers timers,
      ClaimTable claims,
      NoticeTable notices,
      @Nullable StaleTable<K, V> stale) {
    this.table = table;
    this.order = order;
    this.timers = timers;
    this.claims = claims;
    this.notices = notices;
    this.stale = stale;
    this.references = context.references();
    LowerTier<K, V> tier = context.lowerTier();
    this.lower = tier == null ? null : new LowerTierLink<>(tier, references, notices);
    this.nodes = context.nodes();
    this.expiry = context.expiry();
    this.evictionPolicy = context.evictionPolicy();
    this.weight = context.weight();
    this.observer = context.observer();
    this.lockFreeWrites = context.lockFreeWrites();
  }

  long gained() {
    return gained;
  }

  /** Adds the weight gained to the cache's total. It comes just before unlocking. */
  void publish() {
    if (gained != 0) {
      weight.add(gained);
      gained = 0;
    }
    if (pinned != null) {
      pinned = null;
    }
  }

  /** Reads the clock and returns the key's entry if it is alive, removing it if it is dead. */
  @Nullable Node findLive(int hash, Object key) {
    timers.readClock();
    Node node = table.find(hash, key);
    if (node == null) {
      node = promote(hash, key);
    }
    if (node != null && !references.hasStrongValues()) {
      pinned = references.value(node);
    }
    RemovalCause death = node == null ? null : causeOfDeath(node);
    if (node == null || death == null) {
      return node;
    }
    removeDead(node, death);
    return null;
  }

  void collectWritings(@Nullable List<Runnable> writings) {
    requireNonNull(lower).collectWritings(writings);
  }

  boolean hasLowerTier() {
    return lower != null;
  }

  /**
   * Takes back what a lower tier has of a key, with no event, and returns it unless it is stale.
   */
  @CanIgnoreReturnValue
  @Nullable Node promote(int hash, Object key) {
    DetachedEntry<K, V> entry = lower == null ? null : lower.promote(key);
    if (entry == null) {
      return null;
    }
    EntryTimes times = entry.times();
    if (times.isStale()) {
      timers.start();
      gained += stale == null || table.find(hash, key) != null ? 0 : stale.restore(hash, entry);
      return null;
    }
    Node node = nodes.create(hash, entry.key(), entry.value(), !times.isSameAs(EntryTimes.ETERNAL));
    if (node instanceof TimedNode timed) {
      timers.start();
      NodeTimes.set(timed, times);
    }
    node.setWeight(entry.weight());
    gained += entry.weight();
    table.add(node);
    attach(node);
    requireNonNull(lower).rememberOrigin(hash, entry);
    return node;
  }

  @Nullable RemovalCause causeOfDeath(Node node) {
    if (references.value(node) == null || references.key(node) == null) {
      return RemovalCause.COLLECTED;
    }
    return node instanceof TimedNode timed && timers.hasPassed(timed) ? RemovalCause.EXPIRED : null;
  }

  /** Returns whether the entry is under an exclusive claim, so that it must stay. */
  boolean isHeld(Node node) {
    Claim claim = claimOn(node);
    return claim != null && claim.isExclusive();
  }

  private @Nullable Claim claimOn(Node node) {
    K key = claims.isEmpty() ? null : references.key(node);
    Claim claim = key == null ? null : claims.find(node.hash, key);
    return claim != null && claim.node() == node ? claim : null;
  }

  /** Sends the entry's lock-free writers to the lock, until it is written or thawed. */
  void freeze(@Nullable Node node) {
    if (lockFreeWrites && node != null && !(node instanceof TimedNode)) {
      References.freeze(node);
    }
  }

  /** Gives the key a value, in {@code old} if it has an entry. The clock has been read. */
  void store(@Nullable Node old, int hash, K key, PreparedValue<V> prepared) {
    if (prepared.hasNoLifetime() || (prepared.weight() > weight.maximum() && lower == null)) {
      refuse(old, hash, key, prepared);
    } else if (old == null) {
      insert(hash, key, prepared);
    } else {
      V oldValue = references.value(old);
      if (prepared.given() && !(old instanceof TimedNode)) {
        replaceWithTimed(old, key, prepared);
      } else {
        overwrite(old, prepared);
      }
      if (oldValue != prepared.value()) {
        report(
            hash, key, oldValue, oldValue == null ? RemovalCause.COLLECTED : RemovalCause.REPLACED);
      }
    }
  }

  private void insert(int hash, K key, PreparedValue<V> prepared) {
    Node node = create(hash, key, prepared);
    table.add(node);
    gained += prepared.weight();
    attach(node);
  }

  /** The old entry has no field for the deadline that the caller gave. */
  private void replaceWithTimed(Node old, K key, PreparedValue<V> prepared) {
    Node node = create(old.hash, key, prepared);
    table.replace(old, node);
    detach(old);
    gained += prepared.weight();
    attach(node);
  }

  private void overwrite(Node node, PreparedValue<V> prepared) {
    references.setValue(node, prepared.value());
    forgetOrigin(node);
    setTimes(node, prepared);
    if (node.weight() == prepared.weight()) {
      evictionPolicy.recordUseLocked(node);
    } else {
      leaveOrder(node);
      gained += prepared.weight() - node.weight();
      node.setWeight(prepared.weight());
    }
    attach(node);
  }

  private Node create(int hash, K key, PreparedValue<V> prepared) {
    Node node = nodes.create(hash, key, prepared.value(), prepared.given());
    node.setWeight(prepared.weight());
    setTimes(node, prepared);
    return node;
  }

  private void setTimes(Node node, PreparedValue<V> prepared) {
    if (node instanceof TimedNode timed) {
      timers.start();
      if (prepared.given()) {
        expiry.writtenWithLifetime(timed, prepared.lifetime(), timers.now());
      } else {
        expiry.written(timed, prepared.lifetime(), timers.now());
      }
    }
  }

  /** A value that is too heavy or has no lifetime removes the old one, and is never stored. */
  private void refuse(@Nullable Node old, int hash, K key, PreparedValue<V> prepared) {
    if (old != null && references.value(old) == prepared.value()) {
      table.remove(old);
      detach(old);
    } else if (old != null) {
      remove(old, RemovalCause.REPLACED);
    }
    if (!prepared.hasNoLifetime()) {
      report(hash, key, prepared.value(), RemovalCause.SIZE);
    } else if (old != null || observer.wantsUnstored()) {
      report(hash, key, prepared.value(), RemovalCause.EXPIRED);
    }
  }

  /** Puts an entry in the eviction order if it belongs there and is not, and sets its timer. */
  void attach(Node node) {
    if (node.newer() == null && node.weight() > 0) {
      order.add(node);
    }
    if (node instanceof TimedNode timed) {
      timers.schedule(timed);
    }
  }

  /** Records a read of a held entry, whose expiry rule gave this lifetime. */
  void touch(Node node, long lifetime) {
    evictionPolicy.recordUseLocked(node);
    if (node instanceof TimedNode timed) {
      expiry.read(timed, timed.deadline, lifetime, timers.now());
    }
  }

  /** Returns the entry to evict next. A held one leaves the order, and its holder puts it back. */
  @Nullable Node victim() {
    Node victim = unheldVictim();
    return lower == null ? victim : passOverRefreshes(victim);
  }

  private @Nullable Node unheldVictim() {
    Node victim;
    while ((victim = order.victim()) != null && isHeld(victim)) {
      leaveOrder(victim);
    }
    return victim;
  }

  /**
   * Leaving the heap cancels an entry's refresh. It would stay in the cache with its old value,
   * again and again if the heap is small, so it goes round once more instead.
   */
  private @Nullable Node passOverRefreshes(@Nullable Node first) {
    Node victim = first;
    for (int i = 0; i < REFRESHES_PASSED_OVER && victim != null; i++) {
      if (!(claimOn(victim) instanceof LoadClaim claim && claim.isRefresh())) {
        break;
      }
      leaveOrder(victim);
      order.add(victim);
      victim = unheldVictim();
      if (victim == first) {
        return null;
      }
    }
    return victim;
  }

  void evict(Node victim) {
    RemovalCause death = victim instanceof TimedNode ? causeOfDeath(victim) : null;
    order.evicting(victim);
    // A lower tier has room for an expired value that may yet stand in for a failed load.
    remove(victim, death == null || (lower != null && stale != null) ? RemovalCause.SIZE : death);
  }

  /** Evicts unless other threads have brought the cache within its bound. */
  void evictIfExceeded(Node victim) {
    if (weight.tryShed(victim.weight())) {
      gained += victim.weight();
      evict(victim);
    }
  }

  /** Works off a batch of the timers that have come up, and returns whether more may be waiting. */
  @CanIgnoreReturnValue
  boolean expireBatch() {
    return timers.pollBatch(expire);
  }

  private void timerPassed(TimedNode node) {
    removeDead(node, RemovalCause.EXPIRED);
  }

  /** Removes an expired or collected entry unless it is held, or drops a stale value. */
  void removeDead(Node node, RemovalCause death) {
    if (node instanceof StaleNode kept) {
      dropStale(kept);
    } else if (!isHeld(node)) {
      if (stale != null && death == RemovalCause.EXPIRED) {
        gained += stale.add((TimedNode) node);
      }
      remove(node, death);
    }
  }

  void dropStale(@Nullable StaleNode node) {
    gained -= requireNonNull(stale).remove(node);
  }

  /** Makes room at the cost of the oldest stale value. */
  void evictStale() {
    StaleNode oldest = requireNonNull(stale).oldest();
    if (oldest != null && lower != null) {
      lower.demote(oldest, oldest.times());
    }
    dropStale(oldest);
  }

  /** Returns copies of the entries and stale values, for a lower tier. */
  List<DetachedEntry<K, V>> copyAll() {
    LowerTierLink<K, V> link = requireNonNull(lower);
    List<DetachedEntry<K, V>> copies = new ArrayList<>();
    table.snapshot().forEach(node -> copies.add(link.copy(node, NodeTimes.of(node))));
    if (stale != null) {
      stale.snapshot().forEach(node -> copies.add(link.copy(node, node.times())));
    }
    return copies;
  }

  void remove(Node node, RemovalCause cause) {
    if (claimOn(node) instanceof LoadClaim refresh && refresh.isRefresh()) {
      // Expiry says nothing against the value that a running reload will bring.
      if (cause == RemovalCause.EXPIRED && refresh.isStarted()) {
        claims.orphan(refresh);
      } else {
        claims.withdraw(refresh);
      }
    }
    table.remove(node);
    if (cause == RemovalCause.SIZE && lower != null) {
      lower.demote(node, NodeTimes.of(node));
      detach(node);
      return;
    }
    if (references.areAllStrong() && !observer.wants(cause)) {
      // An evicted value is seldom in the processor's caches, so it is best left unread.
      detach(node);
      count(cause);
      return;
    }
    freeze(node);
    K key = references.key(node);
    V value = references.value(node);
    detach(node);
    report(node.hash, key, value, key == null || value == null ? RemovalCause.COLLECTED : cause);
  }

  private void forgetOrigin(Node node) {
    if (lower != null) {
      lower.forgetOrigin(node);
    }
  }

  private void detach(Node node) {
    forgetOrigin(node);
    leaveOrder(node);
    if (node instanceof TimedNode timed) {
      TimerWheel.cancel(timed);
    }
    gained -= node.weight();
    node.clearValueRelease();
  }

  private void leaveOrder(Node node) {
    if (node.newer() != null) {
      order.remove(node);
    }
  }

  private void count(RemovalCause cause) {
    if (cause.wasEvicted()) {
      observer.countEviction(cause);
    }
  }

  void report(int hash, @Nullable K key, @Nullable V value, RemovalCause cause) {
    count(cause);
    if (observer.wants(cause)) {
      RemovalNotification<K, V> notice = RemovalNotification.create(key, value, cause);
      notices.postLocked(hash, key == null ? notice : key, () -> observer.removed(notice));
    }
  }
}
