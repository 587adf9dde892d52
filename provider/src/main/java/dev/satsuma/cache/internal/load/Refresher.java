package dev.satsuma.cache.internal.load;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.cache.internal.concurrent.Scheduler;
import dev.satsuma.cache.internal.load.RefreshPolicy.Placement;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segmentset.KeyLocker;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.TimedNode;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Decides when and where entries are reloaded, one reload for each key at a time. */
public final class Refresher<K, V> {
  private static final Logger LOG = System.getLogger(Refresher.class.getName());

  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final RefreshPolicy<K, V> policy;
  private final KeyLocker<K, V> locker;
  private final BlockingLoader<K, V> loads;
  private final AsyncLoader<K, V> asyncLoads;
  private final Reloader<K, V> reloader;
  private final StuckCalls stuck;
  private final RefreshQueue<RefreshClaim<K>> queue;

  public Refresher(
      LoadContext<K, V> context,
      RefreshPolicy<K, V> policy,
      KeyLocker<K, V> locker,
      BlockingLoader<K, V> loads,
      AsyncLoader<K, V> asyncLoads,
      LoaderRunner runner,
      Scheduler scheduler,
      Executor executor) {
    this.segments = context.segments();
    this.references = context.references();
    this.policy = policy;
    this.locker = locker;
    this.loads = loads;
    this.asyncLoads = asyncLoads;
    this.stuck = runner.stuckCalls();
    this.reloader = new Reloader<>(context, policy, runner);
    this.queue =
        new RefreshQueue<>(
            policy.batchSize(),
            (task, nanos) -> scheduler.schedule(() -> runner.runInBackground(task), nanos),
            task -> runner.executor(executor, List.of()).execute(task),
            reloader::reloadQueued,
            reloader::reject);
  }

  /** Starts the reload of an entry that a blocking read found due, and returns the best value. */
  public V refreshDue(TimedNode.Extended node, V value) {
    RefreshClaim<K> claim = refreshDue(node, value, policy.placement());
    @SuppressWarnings("unchecked") // Only this cache's reloads end its claims.
    V fresh = claim != null && claim.isOpen() ? (V) claim.value() : null;
    return fresh != null ? fresh : value;
  }

  /** Leaves the reload of an entry that a read found due to the executor. */
  public void refreshLater(TimedNode.Extended node, V value) {
    refreshDue(node, value, Placement.EXECUTOR);
  }

  @CanIgnoreReturnValue
  private @Nullable RefreshClaim<K> refreshDue(
      TimedNode.Extended node, V value, Placement placement) {
    K key = references.key(node);
    if (key == null || !stuck.allowsRefresh(node.hash)) {
      return null;
    }
    Segment<K, V> segment = segments.forHash(node.hash);
    StackGuard guard = StackGuard.enter();
    try {
      RefreshClaim<K> claim = null;
      segment.lock();
      try {
        segment.readClockLocked();
        if (references.value(node) == value
            && segment.now() > node.refreshAt
            && segment.obstacleLocked(node.hash, key, null) == null) {
          claim = claimLocked(segment, node, key, placement);
        }
      } finally {
        segment.unlock();
      }
      start(claim, placement);
      return claim;
    } finally {
      guard.exit();
    }
  }

  /** Reloads a key, or loads it with {@code loader} if it is absent. Failures are logged. */
  public void refresh(K key, Loader<K, V> loader) {
    int hash = references.hash(key);
    Segment<K, V> segment = segments.forHash(hash);
    StackGuard guard = StackGuard.enter();
    try {
      RefreshClaim<K> claim;
      Node node = locker.lock(segment, hash, key);
      try {
        claim = node == null ? null : claimLocked(segment, node, key, policy.placement());
      } finally {
        segment.unlock();
      }
      if (node == null) {
        loadAbsent(key, loader);
      }
      start(claim, policy.placement());
    } finally {
      guard.exit();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Its failure is logged.
  private void loadAbsent(K key, Loader<K, V> loader) {
    try {
      if (loader.kind() == Loader.Kind.ASYNC) {
        asyncLoads
            .load(key, LoadMode.ABSENT, loader, value -> key)
            .whenComplete((loaded, failure) -> logIfFailed(failure));
      } else {
        loads.loadUnlessLoading(key, loader);
      }
    } catch (LoadException e) {
      logIfFailed(e.reason());
    }
  }

  private static void logIfFailed(@Nullable Throwable failure) {
    if (failure != null) {
      LOG.log(Level.WARNING, "The refresh of an absent key failed", failure);
    }
  }

  private @Nullable RefreshClaim<K> claimLocked(
      Segment<K, V> segment, Node node, K key, Placement placement) {
    if (segment.findClaimLocked(node.hash, key) != null) {
      return null;
    }
    boolean queued = placement == Placement.EXECUTOR;
    RefreshClaim<K> claim =
        new RefreshClaim<>(key, node, policy.backoff(), queued ? queue::remove : ended -> {});
    segment.addClaimLocked(claim, null);
    claim.enteredLocked();
    if (queued) {
      queue.add(claim);
    }
    return claim;
  }

  private void start(@Nullable RefreshClaim<K> claim, Placement placement) {
    if (claim != null && placement == Placement.EXECUTOR) {
      queue.dispatch();
    } else if (claim != null) {
      reloader.reloadForCaller(claim);
    }
  }
}
