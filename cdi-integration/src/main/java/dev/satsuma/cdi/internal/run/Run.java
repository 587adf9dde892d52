package dev.satsuma.cdi.internal.run;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@code @CacheResult} method for one key, from the miss until its result is stored.
 * In a transaction it lasts until the commit. A put that waits for a commit is registered as a run
 * too, so that it learns of the changes that overtake it.
 */
public final class Run {
  /** What may happen to the result. Every move is made under the stripe's lock. */
  enum State {
    /** The result may be stored. Moves to INVALID or STORING. */
    RUNNING,
    /** A change came first, so the result must stay out of the cache. */
    INVALID,
    /** The put is under way, and changes wait for it. Moves to OVERTAKEN or STORED. */
    STORING,
    /** A change could not wait for the put. Readers avoid the entry until the repairs have run. */
    OVERTAKEN,
    /** The put and any repairs are over. */
    STORED
  }

  /** When and on which thread the method returned into its transaction. */
  private record Return(long threadId, long nanos) {}

  final HashedKey key;
  final @Nullable Owner owner;

  /** The runs that this one cannot finish without. */
  final Set<Run> needs = ConcurrentHashMap.newKeySet();

  // Changed under the stripe's lock.
  final Queue<Runnable> repairs = new ArrayDeque<>(0);
  volatile State state = State.RUNNING;
  @Nullable String storingInto;

  /** How many runs of the same thread this one is inside. */
  volatile int depth;

  /** Whether no other run of the key was registered when this one was. */
  volatile boolean alone;

  /** Null unless the cache is one that has leases. */
  volatile @Nullable Lease lease;

  private final Request request;
  private final CountDownLatch returned = new CountDownLatch(1);
  private final CountDownLatch completed = new CountDownLatch(1);
  private final CompletableFuture<Outcome> callbacks = new CompletableFuture<>();
  private final AtomicInteger stages = new AtomicInteger();
  private volatile boolean joinable = true;
  private volatile @Nullable Return uncommitted;
  private final AtomicReference<@Nullable Outcome> outcome = new AtomicReference<>();

  /**
   * Creates a run that is not yet registered.
   *
   * @param owner the caller's transaction, or null
   */
  public Run(Request request, @Nullable Owner owner) {
    this.request = request;
    this.key = new HashedKey(request.key());
    this.owner = owner;
  }

  public Request request() {
    return request;
  }

  public HashedKey key() {
    return key;
  }

  /** Tells whether no change has overtaken the run, and its result is still to be stored. */
  public boolean isCurrent() {
    return state == State.RUNNING;
  }

  /** Makes later callers start a run of their own. This one may still store its result. */
  public void closeToJoiners() {
    joinable = false;
  }

  /** Says that the method has returned, and that only the commit is missing. */
  public void awaitCommit() {
    uncommitted = new Return(Thread.currentThread().getId(), System.nanoTime());
    returned.countDown();
  }

  /** Runs an action once the run is complete: at once, or on the thread that completes it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The actions handle their own failures.
  public void whenComplete(Consumer<Outcome> action) {
    callbacks.thenAccept(action);
  }

  /**
   * Returns a stage for one caller, whose cancellation disturbs no other. When every caller has
   * given its stage up, the run is presumed lost and takes no more.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The action cannot fail.
  public CompletableFuture<@Nullable Object> newStage() {
    var stage = new CompletableFuture<@Nullable Object>();
    stages.incrementAndGet();
    stage.whenComplete(
        (value, failure) -> {
          if (stages.decrementAndGet() == 0 && uncommitted == null) {
            closeToJoiners();
          }
        });
    return stage;
  }

  /** Tells whether this run can answer another call with an equal key, made on this thread. */
  boolean canAnswer(Run call, Sharing sharing) {
    if (!joinable || !hasSameSource(call)) {
      return false;
    }
    if (owner == null) {
      return sharing != Sharing.NONE;
    }
    // A thread that has suspended the transaction would wait for itself.
    Return pending = uncommitted;
    return sharing == Sharing.ALL
        && owner != call.owner
        && !owner.isSlow()
        && (pending == null || pending.threadId != Thread.currentThread().getId());
  }

  /** Tells whether every caller gave up on this run, and a newer one has done its work. */
  boolean isAbandonedFor(Run newer) {
    return !joinable && uncommitted == null && hasSameSource(newer);
  }

  /** Tells whether both runs are of one method and one cache. */
  public boolean hasSameSource(Run other) {
    return request.method().equals(other.request.method())
        && request.cache().isSameAs(other.request.cache());
  }

  boolean isComplete() {
    return outcome.get() != null;
  }

  void invalidate() {
    if (state == State.RUNNING) {
      state = State.INVALID;
    }
  }

  boolean isStoringInto(String name) {
    return (state == State.STORING || state == State.OVERTAKEN) && name.equals(storingInto);
  }

  void complete(Outcome result) {
    if (!outcome.compareAndSet(null, result)) {
      return;
    }
    // Threads go first, because the callbacks run application code of any length.
    returned.countDown();
    completed.countDown();
    callbacks.complete(result);
  }

  /** Returns the outcome, or null if there was none in time. */
  @Nullable Outcome await(Duration limit) throws InterruptedException {
    return completed.await(limit.toNanos(), TimeUnit.NANOSECONDS) ? outcome.get() : null;
  }

  /**
   * Waits for the method, and then for any commit.
   *
   * @param commitLimit counts from the method's return, not from the start of this wait
   */
  Outcome await(Duration methodLimit, Duration commitLimit) throws InterruptedException {
    if (!returned.await(methodLimit.toNanos(), TimeUnit.NANOSECONDS)) {
      return Outcome.Unavailable.TIMED_OUT;
    }
    Return pending = uncommitted;
    long waited = pending == null ? 0 : System.nanoTime() - pending.nanos;
    Outcome result = await(commitLimit.minusNanos(waited));
    if (result == null && owner != null) {
      owner.markSlow();
    }
    return result != null ? result : Outcome.Unavailable.UNCOMMITTED;
  }
}
