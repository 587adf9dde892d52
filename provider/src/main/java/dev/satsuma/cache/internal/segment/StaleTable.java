package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.internal.expiry.Backoff;
import dev.satsuma.cache.internal.expiry.TimerWheel;
import dev.satsuma.cache.internal.expiry.Timers;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One segment's expired values that may yet stand in for a failed load. They are apart from its
 * entries, so nothing else can see them, but they count towards the bound. Every method but {@link
 * #isEmpty} needs the segment's lock.
 */
final class StaleTable<K, V> {
  /** An expired value. Its deadline is the end of its grace. */
  static final class StaleNode extends TimedNode {
    private final int weight;

    /** Loads of the key that have failed in a row. */
    private int failedLoads;

    private long retryAt;

    private StaleNode(int hash, Object key, int weight) {
      super(hash, key);
      this.weight = weight;
    }

    EntryTimes times() {
      return EntryTimes.stale(deadline, retryAt, failedLoads);
    }

    @Override
    public int weight() {
      return weight;
    }
  }

  private final StalePolicy policy;
  private final References<K, V> references;
  private final Timers timers;
  private final Table<StaleNode> table;
  private final Set<StaleNode> oldestFirst = new LinkedHashSet<>();

  StaleTable(StalePolicy policy, References<K, V> references, Timers timers) {
    this.policy = policy;
    this.references = references;
    this.timers = timers;
    this.table = new Table<>(0, references.hasWeakKeys());
  }

  boolean isEmpty() {
    return table.size() == 0;
  }

  /** Keeps the value of an entry that has just expired, and returns the weight that this adds. */
  int add(TimedNode expired) {
    K key = references.key(expired);
    V value = references.value(expired);
    long end = TimerWheel.add(TimedNode.time(expired.deadline), policy.grace());
    if (key == null || value == null || end <= timers.now()) {
      return 0;
    }
    return add(new StaleNode(expired.hash, key, expired.weight()), value, end);
  }

  /** Like {@link #add(TimedNode)}, for a value that was stale when it went to a lower tier. */
  int restore(int hash, DetachedEntry<K, V> entry) {
    EntryTimes times = entry.times();
    if (times.deadline() <= timers.now() || find(hash, entry.key()) != null) {
      return 0;
    }
    StaleNode node = new StaleNode(hash, entry.key(), entry.weight());
    node.retryAt = times.reloadAt();
    node.failedLoads = times.failures();
    return add(node, entry.value(), times.deadline());
  }

  private int add(StaleNode node, V value, long end) {
    references.adopt(node, value);
    node.deadline = end;
    table.add(node);
    oldestFirst.add(node);
    timers.schedule(node);
    return node.weight;
  }

  /** Drops a value, and returns the weight that this frees. */
  int remove(@Nullable StaleNode node) {
    if (node == null || !oldestFirst.remove(node)) {
      return 0;
    }
    table.remove(node);
    TimerWheel.cancel(node);
    node.clearValueRelease();
    return node.weight;
  }

  @Nullable StaleNode find(int hash, Object key) {
    return isEmpty() ? null : table.find(hash, key);
  }

  @Nullable StaleNode oldest() {
    return isEmpty() ? null : oldestFirst.iterator().next();
  }

  List<StaleNode> snapshot() {
    return new ArrayList<>(oldestFirst);
  }

  /** Returns the key's value if its grace has not ended. */
  @Nullable V value(int hash, Object key) {
    return valueOf(find(hash, key));
  }

  /** Returns the key's value if its last load failed, and the pause after that has not ended. */
  @Nullable V valueDuringPause(int hash, Object key) {
    StaleNode node = find(hash, key);
    return node != null && timers.now() < node.retryAt ? valueOf(node) : null;
  }

  /** Returns the key's value if its last load failed. */
  @Nullable V valueAfterFailure(int hash, Object key) {
    StaleNode node = find(hash, key);
    return node != null && node.failedLoads > 0 ? valueOf(node) : null;
  }

  /** Starts a pause. Several callers may report one failure, so none is counted during a pause. */
  void recordFailure(int hash, Object key) {
    StaleNode node = find(hash, key);
    if (node != null && timers.now() >= node.retryAt) {
      node.failedLoads = Backoff.increment(node.failedLoads);
      node.retryAt = policy.backoff().endOfPause(node.failedLoads, timers.now());
    }
  }

  private @Nullable V valueOf(@Nullable StaleNode node) {
    return node == null || timers.hasPassed(node) ? null : references.value(node);
  }
}
