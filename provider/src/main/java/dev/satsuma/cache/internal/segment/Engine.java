package dev.satsuma.cache.internal.segment;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.WriteWatches;
import dev.satsuma.cache.internal.eviction.Adaptive;
import dev.satsuma.cache.internal.eviction.ExactLru;
import dev.satsuma.cache.internal.eviction.Recency;
import dev.satsuma.cache.internal.eviction.StampedLru;
import dev.satsuma.cache.internal.expiry.Deadlines;
import dev.satsuma.cache.internal.notification.Courier;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The cache under both APIs.
 *
 * <p>Keys hash to segments. A hit searches its segment's table without a lock and stamps the entry.
 * An overwrite that changes only the value is one of the {@link Swaps}; any other plain write locks
 * the segment briefly. Whatever runs user code claims the key, unlocks, runs the code on the
 * caller's thread, and locks again to commit if the claim still stands: {@link Loads} and {@link
 * Refresher} take claims that a write cancels, {@link KeyHold} one that a write waits for.
 * Listeners are called after unlocking. No thread holds two segment locks, or one while it waits
 * for a claim.
 */
public final class Engine<K, V> {
  final References<K, V> references;
  final Deadlines<K, V> deadlines;
  final Recency recency;
  final Observer<K, V> observer;
  final NodeFactory<V> nodes;
  final Bound<K, V> bound;
  final Janitor<K, V> janitor;
  final Refresher<K, V> refresher;
  final List<Segment<K, V>> segments;
  final WriteWatches watches = new WriteWatches();
  final Courier courier = new Courier();
  final Swaps<K, V> swaps;
  final Writes<K, V> writes;
  final Purges<K, V> purges;

  /** The segments' tables again, so that a hit stays off the cache lines that writers change. */
  private final Table<Node>[] tables;

  private final Loads<K, V> loads;
  private final Holds<K, V> holds;

  public Engine(EngineOptions<K, V> options) {
    int count = options.segmentCount();
    references = new References<>(options.weakKeys, options.values);
    deadlines =
        new Deadlines<>(
            options.ticker, options.lifetimes, options.expireAfterWrite, options.expireAfterAccess);
    observer = options.observer;
    writes = new Writes<>(this, options.weigher);
    swaps = new Swaps<>(this, options);
    purges = new Purges<>(this);
    nodes = new NodeFactory<>(options, references, deadlines);
    recency = newRecency(options, count, this::size);
    bound = new Bound<>(this, options);
    janitor = new Janitor<>(this);
    refresher = new Refresher<>(this, options);
    loads = new Loads<>(this);
    holds = new Holds<>(this);
    @SuppressWarnings("unchecked")
    Table<Node>[] array = (Table<Node>[]) new Table<?>[count];
    tables = array;
    List<Segment<K, V>> all = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      tables[i] = new Table<>(options.expectedSize() / count, options.weakKeys);
      all.add(new Segment<>(this, i, tables[i]));
    }
    segments = all;
  }

  private static Recency newRecency(EngineOptions<?, ?> options, int segments, LongSupplier size) {
    if (options.maximum == EngineOptions.UNBOUNDED) {
      return new Recency();
    }
    return switch (options.eviction) {
      case LRU -> options.isExact() ? new ExactLru() : new StampedLru(segments, size);
      case ADAPTIVE -> new Adaptive(segments, size);
    };
  }

  /** Returns the key's live value, as a use that may move its deadline or start its refresh. */
  @CanIgnoreReturnValue
  public @Nullable V get(Object key) {
    return get(key, null);
  }

  /** Like {@link #get(Object)}, but starts a refresh on {@code background} if that is given. */
  public @Nullable V get(Object key, @Nullable Executor background) {
    int hash = references.hash(key);
    Node node = find(hash, key);
    if (node == null) {
      janitor.tidy();
      return null;
    }
    recency.recordUse(node);
    V value =
        node instanceof TimedNode timed ? readTimed(timed, background) : references.value(node);
    return value != null ? value : getAfterRace(hash, key, background);
  }

  /** Like {@link #get(Object)}, for a write that finds it has nothing to do: it never refreshes. */
  @CanIgnoreReturnValue
  public @Nullable V touch(Object key) {
    return get(key, Refresher.NOWHERE);
  }

  /** Returns the key's live value, and leaves no trace. */
  public @Nullable V peek(Object key) {
    int hash = references.hash(key);
    Node node = find(hash, key);
    V value = node == null ? null : liveValue(node);
    while (node != null && value == null) {
      node = findUnderLock(hash, key);
      value = node == null ? null : liveValue(node);
    }
    return value;
  }

  @Nullable Node find(int hash, Object key) {
    return tables[hash & (tables.length - 1)].find(hash, key);
  }

  private @Nullable V liveValue(Node node) {
    return node instanceof TimedNode timed && deadlines.now() >= TimedNode.time(timed.deadline)
        ? null
        : references.value(node);
  }

  private @Nullable V readTimed(TimedNode node, @Nullable Executor background) {
    long deadline = node.deadline;
    V value = references.value(node);
    // The clock comes last, or a slow reader would pull back a deadline that another has extended.
    long now = deadlines.now();
    if (value == null || now >= TimedNode.time(deadline)) {
      return null;
    }
    K key = deadlines.isMovedByReads() && deadline >= 0 ? references.key(node) : null;
    if (key != null && deadlines.read(node, deadline, deadlines.rule().onRead(key, value), now)) {
      reschedule(node);
    }
    janitor.expireSome(now);
    return node instanceof TimedNode.Extended extended && now > extended.refreshAt
        ? refresher.refreshStale(extended, value, background)
        : value;
  }

  /** The entry looked dead, but a writer may have been replacing it: the lock settles that. */
  private @Nullable V getAfterRace(int hash, Object key, @Nullable Executor background) {
    for (Node node; (node = findUnderLock(hash, key)) != null; ) {
      V value =
          node instanceof TimedNode timed ? readTimed(timed, background) : references.value(node);
      if (value != null) {
        return value;
      }
    }
    janitor.tidy();
    return null;
  }

  private @Nullable Node findUnderLock(int hash, Object key) {
    Segment<K, V> segment = segmentFor(hash);
    segment.lock.lock();
    try {
      return segment.findLiveLocked(hash, key);
    } finally {
      segment.unlockAndNotify();
    }
  }

  private void reschedule(TimedNode node) {
    Segment<K, V> segment = segmentFor(node.hash);
    segment.lock.lock();
    try {
      if (node.value != null) {
        segment.attachLocked(node);
      }
    } finally {
      segment.unlockAndNotify();
    }
  }

  /**
   * Stores a value, or removes the key if it is null, provided that the condition holds.
   *
   * @param lifetime nanoseconds, or {@link Lifetimes#BY_RULE}
   * @return the value that was there before
   */
  @CanIgnoreReturnValue
  public @Nullable V write(K key, @Nullable V value, Condition condition, long lifetime) {
    int hash = references.hash(key);
    V old =
        value != null && lifetime == Lifetimes.BY_RULE
            ? swaps.tryWrite(hash, key, value, condition)
            : null;
    return old != null ? old : writes.write(hash, key, value, condition, lifetime);
  }

  /** Says that a listener has been added which writes must wait for. A swap waits for no one. */
  public void stopSwaps() {
    swaps.stop();
  }

  Segment<K, V> segmentFor(int hash) {
    return segments.get(hash & (tables.length - 1));
  }

  public Loads<K, V> loads() {
    return loads;
  }

  public Holds<K, V> holds() {
    return holds;
  }

  public Refresher<K, V> refresher() {
    return refresher;
  }

  public References<K, V> references() {
    return references;
  }

  public Policy<K> policy() {
    return bound;
  }

  public long size() {
    long size = 0;
    for (Table<Node> table : tables) {
      size += table.size();
    }
    return size;
  }

  public void cleanUp() {
    janitor.cleanUp();
  }

  /** Returns the live entries, weakly consistent, leaving no trace on them. */
  public Iterator<Map.Entry<K, V>> entries() {
    return new Entries<>(this);
  }

  /** Discards every load and refresh in progress, and returns the exclusive claims. */
  @CanIgnoreReturnValue
  public List<Claim> cancelLoads() {
    return purges.cancelLoads();
  }

  /** Discards every load and refresh in progress, and waits for the holds that there are now. */
  public void settle() {
    cancelLoads().forEach(Claim::await);
  }

  public void clear() {
    settle();
    purges.removeIf(node -> true, RemovalCause.EXPLICIT);
  }

  /** Removes every entry that is not held, without waiting for anyone. */
  public void discard() {
    purges.discard();
  }
}
