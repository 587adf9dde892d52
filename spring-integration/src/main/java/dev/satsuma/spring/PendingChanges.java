package dev.satsuma.spring;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.satsuma.spring.PendingEntry.Kind;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One cache as one transaction sees it: its own changes over the committed entries. Steps are
 * numbered from 1, which orders them against clears and savepoints. Used by one thread at a time.
 */
final class PendingChanges {
  private static final Logger LOG = System.getLogger("dev.satsuma.spring");

  /** The most keys that are remembered one by one. */
  static final int MAXIMUM_KEYS = 10_000;

  /** How long other callers of a {@code sync=true} method wait for the commit of its result. */
  private static final Duration PATIENCE = Duration.ofMillis(250);

  private final CommittedEntries committed;
  private final Duration patience;
  private final Map<Object, PendingEntry> entries = new LinkedHashMap<>();
  private final Set<PendingEntry> claimants = new HashSet<>();

  /** The numbers of the clears that a rollback to a savepoint may make the latest, newest first. */
  private final Deque<Long> clears = new ArrayDeque<>();

  /** Spring does not say when a savepoint is released. */
  private final Map<Object, Long> savepoints = new WeakHashMap<>();

  private boolean readOnly;
  private long steps;
  private long lastSavepoint;

  /** The step at which too many changes were replaced by a clear, which no savepoint undoes. */
  private long overflow;

  PendingChanges(CommittedEntries committed) {
    this(committed, PATIENCE);
  }

  PendingChanges(CommittedEntries committed, Duration patience) {
    this.committed = committed;
    this.patience = patience;
  }

  /** Notes that the transaction has declared that it changes no data. */
  void markReadOnly() {
    readOnly = true;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  private long lastClear() {
    return clears.isEmpty() ? overflow : Math.max(overflow, clears.getFirst());
  }

  /** Returns whether this transaction must not read the committed entry, nor join its load. */
  boolean hides(Object key) {
    PendingEntry entry = entries.get(key);
    return lastClear() > 0 || (entry != null && (entry.invalidates() || entry.value() != null));
  }

  /** Returns the value that this transaction has put or loaded, which may not be there yet. */
  @Nullable CompletableFuture<Object> ownValue(Object key) {
    PendingEntry entry = entries.get(key);
    CompletableFuture<Object> value =
        entry == null || entry.lastStep() < lastClear() ? null : entry.value();
    return value == null || value.isCompletedExceptionally()
        ? null
        : value.thenApply(committed::copy);
  }

  /** Returns the value that this transaction sees or, having noted the miss, null. */
  @Nullable Object get(Object key) {
    Object stored;
    if (hides(key)) {
      CompletableFuture<Object> own = ownValue(key);
      stored = own != null && own.isDone() ? own.join() : null;
    } else {
      stored = committed.get(key);
    }
    if (stored == null) {
      miss(key);
    }
    return stored;
  }

  /** Notes that the key's value is about to be computed, and returns the step's number. */
  long miss(Object key) {
    return add(key, Kind.MISS, null).lastStep();
  }

  /** Follows a miss whose result will be a future's. */
  void expectPutFromAnyThread(Object key) {
    entry(key).expectPutFromAnyThread();
  }

  /**
   * Notes a load's result, unless this transaction has changed the key since the miss. Returns the
   * result for the caller, who must not get it before it has been copied.
   */
  CompletableFuture<Object> loaded(Object key, long miss, CompletableFuture<Object> stored) {
    if (!isUnchangedSince(miss, key)) {
      return stored;
    }
    CompletableFuture<Object> copy = stored.thenApply(committed::copy);
    add(key, Kind.LOAD, copy);
    return copy.thenCompose(unused -> stored);
  }

  /** Notes the result of a load that others share, and returns the stage that ends that load. */
  CompletableFuture<@Nullable Object> loadedUnderClaim(Object key, long miss, Object stored) {
    if (!isUnchangedSince(miss, key)) {
      return completedFuture(null);
    }
    PendingEntry entry = add(key, Kind.LOAD, completedFuture(committed.copy(stored)));
    claimants.add(entry);
    return entry.holdClaim(patience);
  }

  private boolean isUnchangedSince(long step, Object key) {
    PendingEntry entry = entries.get(key);
    return entry != null && entry.lastStep() == step && lastClear() < step;
  }

  void put(Object key, Object stored) {
    add(key, Kind.PUT, completedFuture(committed.copy(stored)));
  }

  void evict(Object key) {
    add(key, Kind.EVICT, null);
  }

  void clear() {
    releaseClaims();
    if (!clears.isEmpty() && clears.getFirst() > lastSavepoint) {
      clears.removeFirst();
    }
    clears.addFirst(++steps);
  }

  private PendingEntry add(Object key, Kind kind, @Nullable CompletableFuture<Object> value) {
    PendingEntry known = entries.get(key);
    if (kind == Kind.MISS && known != null && known.isOutdated()) {
      entries.remove(key);
      known.abandon();
    }
    PendingEntry entry = entry(key);
    entry.add(++steps, kind, value, lastSavepoint);
    return entry;
  }

  private PendingEntry entry(Object key) {
    // A writer must hear of every change.
    if (entries.size() >= MAXIMUM_KEYS && !entries.containsKey(key) && !committed.writesThrough()) {
      shed();
    }
    return entries.computeIfAbsent(key, unused -> new PendingEntry(committed, key, this));
  }

  /** Gives up the results and, if that frees too little, replaces the changes with a clear. */
  private void shed() {
    releaseClaims();
    long changes = entries.values().stream().filter(PendingEntry::invalidates).count();
    boolean tooMany = changes > MAXIMUM_KEYS / 2;
    if (tooMany) {
      overflow = ++steps;
    }
    for (var each = entries.values().iterator(); each.hasNext(); ) {
      PendingEntry entry = each.next();
      if (tooMany || !entry.invalidates()) {
        entry.abandon();
        each.remove();
      }
    }
  }

  /** Lets the other callers of this transaction's loads go on without it. */
  void releaseClaims() {
    claimants.forEach(PendingEntry::releaseClaim);
    claimants.clear();
  }

  void savepoint(Object savepoint) {
    lastSavepoint = steps;
    savepoints.put(savepoint, steps);
  }

  void rollBackTo(Object savepoint) {
    // A savepoint that is unknown was set before this transaction first used the cache.
    long step = savepoints.getOrDefault(savepoint, 0L);
    clears.removeIf(clear -> clear > step);
    entries.values().forEach(entry -> entry.rollBackTo(step));
  }

  void commit() {
    long clear = lastClear();
    if (clear > 0) {
      // The clear outdates the steps before it, but a writer must still hear of them.
      finish(clear, committed.writesThrough() ? PendingEntry::commit : PendingEntry::forget);
      attempt(() -> committed.removeAll(this));
    }
    finish(Long.MAX_VALUE, PendingEntry::commit);
  }

  void rollBack() {
    finish(Long.MAX_VALUE, PendingEntry::abandon);
  }

  /** Ends a transaction that may or may not have committed. */
  void forget() {
    if (lastClear() > 0) {
      committed.watches().overtakeAll(this);
      attempt(committed.nativeCache()::clear);
    }
    finish(Long.MAX_VALUE, PendingEntry::forget);
  }

  private void finish(long beforeStep, Consumer<PendingEntry> ending) {
    for (var each = entries.values().iterator(); each.hasNext(); ) {
      PendingEntry entry = each.next();
      if (entry.lastStep() < beforeStep) {
        each.remove();
        attempt(() -> ending.accept(entry));
      }
    }
  }

  /** The transaction is over, so one key's failure can only be reported and must stop no other. */
  private void attempt(Runnable change) {
    try {
      change.run();
    } catch (RuntimeException e) {
      String name = committed.nativeCache().getName();
      LOG.log(Level.ERROR, "Cache \"" + name + "\" could not take a transaction's change", e);
    }
  }
}
