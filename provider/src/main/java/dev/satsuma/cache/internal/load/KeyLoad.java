package dev.satsuma.cache.internal.load;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.KeyClaim;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.LoadClaim;
import dev.satsuma.cache.internal.claim.LoadClaim.Outcome;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.concurrent.Timeout;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.table.Node;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One caller's load of one key. It finds a value, waits for someone else, or runs under a claim and
 * commits. One thread uses it at a time.
 */
final class KeyLoad<K, V> implements KeyClaim, Hashed {
  private enum State {
    /** It must look at the key, for the first time or again. */
    PENDING,

    /** It must wait for {@link #obstacle}. */
    WAITING,

    /** It has started a claim, and must end it. */
    RUNNING,

    DONE
  }

  private final LoadContext<K, V> context;
  private final K key;
  private final int hash;
  private final Segment<K, V> segment;
  private final LoadMode mode;
  private final Timeout timeout;

  private State state = State.PENDING;
  private @Nullable OwnedLatch obstacle;
  private @Nullable OwnedLatch passed;
  private @Nullable LoadCommit<K, V> commit;

  private @Nullable KeyLoad<K, V> delegate;
  private @Nullable List<NoticeQueue> notices;
  private boolean delayed;

  private @Nullable V value;
  private @Nullable Throwable failure;
  private boolean stale;

  KeyLoad(LoadContext<K, V> context, K key, LoadMode mode, Timeout timeout) {
    this(context, key, context.references().hash(key), mode, timeout);
  }

  private KeyLoad(LoadContext<K, V> context, K key, int hash, LoadMode mode, Timeout timeout) {
    this.context = context;
    this.key = key;
    this.hash = hash;
    this.segment = context.segments().forHash(hash);
    this.mode = mode;
    this.timeout = timeout;
  }

  /** Returns the load that will run a refresh, once it is {@linkplain #tryStart started}. */
  static <K, V> KeyLoad<K, V> of(LoadContext<K, V> context, K key, LoadClaim refresh) {
    KeyLoad<K, V> load = new KeyLoad<>(context, key, refresh.hash, LoadMode.REPLACE, Timeout.NONE);
    load.waitFor(refresh);
    return load;
  }

  /** Returns a load that runs this one's new claim on another thread, while this one waits. */
  KeyLoad<K, V> delegate() {
    KeyLoad<K, V> other = new KeyLoad<>(context, key, hash, mode, timeout);
    other.waitFor(obstacle());
    other.delayed = delayed;
    delegate = other;
    return other;
  }

  K key() {
    return key;
  }

  @Override
  public int hash() {
    return hash;
  }

  /** Returns the value that a running refresh is to replace, unless it is gone or overwritten. */
  @Nullable V oldValue() {
    segment.lock();
    try {
      LoadClaim claim = claim();
      return claim.hasEndedLocked()
          ? null
          : context.references().value(requireNonNull(claim.node()));
    } finally {
      segment.unlock();
    }
  }

  boolean isPending() {
    return state == State.PENDING;
  }

  boolean isWaiting() {
    return state == State.WAITING;
  }

  boolean isRunning() {
    return state == State.RUNNING;
  }

  OwnedLatch obstacle() {
    return requireNonNull(obstacle);
  }

  // Claiming

  /** Removes the key's entry if it is dead, and calls the listeners. No key may be held. */
  void removeIfDead() {
    segment.lock();
    try {
      segment.findLiveLocked(hash, key);
    } finally {
      context.dispatcher().deliver(segment.unlock());
    }
  }

  /**
   * Looks at the key, and waits for no one.
   *
   * @return whether it entered a new claim, which it waits for until someone starts it
   */
  @CanIgnoreReturnValue
  boolean attempt() {
    segment.lock();
    try {
      return attemptLocked();
    } finally {
      keep(segment.unlock());
    }
  }

  private boolean attemptLocked() {
    Node node = segment.findLiveLocked(hash, key);
    if (node != null && mode != LoadMode.REPLACE) {
      succeed(context.references().value(node));
      return false;
    }
    V standIn = mode == LoadMode.READ ? segment.staleValueWhileFailingLocked(hash, key) : null;
    if (standIn != null) {
      stale = true;
      succeed(standIn);
      return false;
    }
    OwnedLatch busy = segment.obstacleLocked(hash, key, passed);
    Claim other = busy == null ? segment.findClaimLocked(hash, key) : null;
    if (busy != null || (other != null && canJoin(other))) {
      waitFor(requireNonNullElse(busy, other));
      return false;
    }
    enterClaimLocked(node, other);
    return true;
  }

  /** A load that an {@code invalidateIf} has overlapped may bring a value that it was to remove. */
  private boolean canJoin(Claim other) {
    return mode != LoadMode.REPLACE
        && other instanceof LoadClaim load
        && !load.isRefresh()
        && load.filter() == null;
  }

  private void enterClaimLocked(@Nullable Node node, @Nullable Claim other) {
    LoadClaim mine = new LoadClaim(hash, key, node);
    if (mode != LoadMode.REPLACE && other instanceof LoadClaim load && !load.isRefresh()) {
      segment.overtakeLocked(mine, load);
    } else {
      segment.addClaimLocked(mine, other);
    }
    waitFor(mine);
  }

  /** Claims and starts the load of a key, present or not, unless the key is in use. */
  boolean tryClaimIdle() {
    segment.lock();
    try {
      if (segment.findClaimLocked(hash, key) != null
          || segment.obstacleLocked(hash, key, null) != null) {
        return false;
      }
      enterClaimLocked(segment.findLiveLocked(hash, key), null);
      return tryStart();
    } finally {
      keep(segment.unlock());
    }
  }

  /** Becomes the runner of the load that it waits for, if no one has started that yet. */
  @CanIgnoreReturnValue
  boolean tryStart() {
    if (state == State.WAITING && obstacle instanceof LoadClaim unstarted && unstarted.tryStart()) {
      commit = new LoadCommit<>(context, segment, key, unstarted);
      state = State.RUNNING;
      takeOwnership();
    }
    return state == State.RUNNING;
  }

  /** Tells the wait graph that this thread is working on the load. No one waits for a refresh. */
  void takeOwnership() {
    if (!claim().isRefresh()) {
      claim().takeOwnership();
    }
  }

  void disown() {
    claim().disown();
  }

  private LoadClaim claim() {
    return requireNonNull(commit).claim();
  }

  // Waiting

  private void waitFor(OwnedLatch latch) {
    obstacle = latch;
    state = State.WAITING;
  }

  /** Notes that part of the caller's time limit went on something other than this load. */
  void markDelayed() {
    delayed = true;
  }

  /** Waits on this thread, after which the load is done or pending. */
  void await() {
    OwnedLatch latch = obstacle();
    try {
      if (latch instanceof NoticeQueue queue) {
        context.dispatcher().flush(queue);
      }
      context.waits().awaitInterruptibly(latch, timeout);
      resume();
    } catch (OwnedLatch.CycleException e) {
      if (!(latch instanceof NoticeQueue)) {
        throw e;
      }
      passed = latch;
      state = State.PENDING;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      giveUp(e);
    } catch (TimeoutException e) {
      giveUp(e);
    }
  }

  /** Takes the outcome of the obstacle, which has opened. */
  @SuppressWarnings("unchecked") // Only this cache's loads end its claims.
  void resume() {
    KeyLoad<K, V> runner = delegate;
    Outcome outcome = obstacle instanceof LoadClaim load ? load.outcome() : Outcome.ABANDONED;
    delegate = null;
    delayed = true;
    state = State.PENDING;
    if (runner != null && runner.state == State.DONE) {
      value = runner.value;
      failure = runner.failure;
      stale = runner.stale;
      state = State.DONE;
    } else if (outcome == Outcome.LOADED) {
      succeed((V) ((LoadClaim) obstacle()).value());
    } else if (outcome == Outcome.FAILED) {
      takeFailure(requireNonNull(((LoadClaim) obstacle()).failure()));
    }
  }

  /** Lets a bulk caller share another's finding that a bulk load has no value for the key. */
  void acceptOmission() {
    if (state == State.PENDING
        && obstacle instanceof LoadClaim load
        && load.outcome() == Outcome.OMITTED) {
      succeed(null);
    }
  }

  // Committing

  /** Commits what the loader gave. If the weigher or expiry rule throws, it is still running. */
  void complete(@Nullable V loaded) {
    if (loaded == null) {
      requireNonNull(commit).storeNothing();
    } else {
      requireNonNull(commit).store(loaded);
    }
    // The waiters wake last, or one could miss the value that it waited for.
    succeed(loaded);
    claim().end(Outcome.LOADED, loaded, null);
  }

  /** Ends a bulk load's claim on a key that its result leaves out. */
  void omit() {
    requireNonNull(commit).storeNothing();
    succeed(null);
    claim().end(Outcome.OMITTED, null, null);
  }

  private void succeed(@Nullable V result) {
    value = result;
    state = State.DONE;
  }

  /** Ends the claim, if it is still running, with a failure that the waiters may share. */
  void fail(Throwable cause) {
    // A load that had only part of the time limit has not shown that the source is too slow.
    boolean shared =
        FailureKind.of(cause) != FailureKind.PRIVATE && !(delayed && timeout.caused(cause));
    fail(cause, shared ? Outcome.FAILED : Outcome.ABANDONED);
  }

  /** Ends the claim, if it is still running, and tells the waiters to try for themselves. */
  void failAlone(Throwable cause) {
    fail(cause, Outcome.ABANDONED);
  }

  private void fail(Throwable cause, Outcome outcome) {
    if (state == State.RUNNING) {
      requireNonNull(commit).fail(FailureKind.of(cause));
      takeFailure(cause);
      claim().end(outcome, null, cause);
    }
  }

  /** Ends a load that has no claim. */
  void giveUp(Throwable cause) {
    fallback().recordFailure(cause);
    takeFailure(cause);
  }

  private void takeFailure(Throwable cause) {
    V standIn = mode == LoadMode.READ ? fallback().insteadOf(cause) : null;
    stale = standIn != null;
    failure = stale ? null : cause;
    succeed(standIn);
  }

  StaleFallback<K, V> fallback() {
    return new StaleFallback<>(segment, hash, key, context.dispatcher());
  }

  // The result

  void throwIfFailed() throws LoadException {
    if (failure != null) {
      throw new LoadException(failure);
    }
  }

  boolean hasFailed() {
    return failure != null;
  }

  boolean hasValue() {
    return value != null;
  }

  /** Returns the value that the caller is to get, and counts it if it is stale. */
  @Nullable V answer() throws LoadException {
    throwIfFailed();
    if (stale) {
      context.observer().countStaleHit();
    }
    return value;
  }

  // Ending

  @Override
  public void release() {
    if (state == State.RUNNING) {
      state = State.PENDING;
      try {
        requireNonNull(commit).withdraw();
      } finally {
        claim().open();
      }
    }
  }

  @Override
  public void resumeWaiters() {
    if (commit != null) {
      claim().runCallbacks();
    }
  }

  @Override
  public void notifyListeners() {
    context.maintenance().finish(segment, takeNotices());
  }

  /** Returns whether this load has posted an event that its caller must see delivered. */
  boolean hasAnnounced() {
    return commit != null && commit.hasAnnounced();
  }

  /** Leaves the removal notices posted so far to another thread. */
  void notifyListenersLater() {
    context.dispatcher().deliverLater(takeNotices());
  }

  private @Nullable List<NoticeQueue> takeNotices() {
    List<NoticeQueue> posted = notices;
    notices = null;
    return commit == null ? posted : NoticeDispatcher.join(posted, commit.takeNotices());
  }

  private void keep(@Nullable List<NoticeQueue> more) {
    notices = NoticeDispatcher.join(notices, more);
  }
}
