package dev.satsuma.cdi.internal.flight;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/**
 * One run of a {@code @CacheResult} method for one key, from the miss until its result is stored.
 */
public final class Flight {
  /** What may happen to the result. Every move is made under the stripe's lock. */
  enum State {
    /** The result may be stored. Moves to SPOILED or STORING. */
    RUNNING,
    /** A change came first, so the result must stay out of the cache. */
    SPOILED,
    /** The put is under way, and changes wait for it. Moves to OVERTAKEN or STORED. */
    STORING,
    /** A change could not wait for the put. Readers avoid the entry until the repairs have run. */
    OVERTAKEN,
    /** The put and any repairs are over. */
    STORED
  }

  final Request request;
  final HashedKey key;

  /** The flights that this one cannot finish without. */
  final Set<Flight> needs = ConcurrentHashMap.newKeySet();

  // Guarded by the stripe's lock.
  final Queue<Runnable> repairs = new ArrayDeque<>(0);
  State state = State.RUNNING;
  @Nullable String storingInto;

  private final @Nullable CacheManager manager;
  private final String cacheName;
  private final @Nullable String exceptionCacheName;
  private final CountDownLatch landed = new CountDownLatch(1);
  private final CompletableFuture<Outcome> callbacks = new CompletableFuture<>();
  private final AtomicInteger stages = new AtomicInteger();
  private volatile boolean joinable = true;
  private volatile @Nullable Outcome outcome;

  public Flight(Request request) {
    this.request = request;
    this.key = HashedKey.of(request.key());
    this.manager = request.cache().getCacheManager();
    this.cacheName = request.cache().getName();
    Cache<Object, Object> exceptionCache = request.exceptionCache();
    this.exceptionCacheName = exceptionCache == null ? null : exceptionCache.getName();
  }

  public Request request() {
    return request;
  }

  /** Makes later callers start a run of their own. This one may still store its result. */
  public void closeToJoiners() {
    joinable = false;
  }

  /** Runs an action once the flight has landed: at once, or on the thread that lands it. */
  @SuppressWarnings("FutureReturnValueIgnored") // The actions handle their own failures.
  public void whenLanded(Consumer<Outcome> action) {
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
          if (stages.decrementAndGet() == 0) {
            closeToJoiners();
          }
        });
    return stage;
  }

  /**
   * Tells whether one run can answer both calls, given equal keys. A resolver may give each tenant
   * its own cache of one name, or give all of them one proxy that stands for the caller's cache.
   */
  boolean sharesWith(Flight other) {
    return request.method().equals(other.request.method())
        && request.cache().equals(other.request.cache())
        && cacheName.equals(other.cacheName)
        && Objects.equals(manager, other.manager);
  }

  boolean isJoinable() {
    return joinable;
  }

  boolean hasLanded() {
    return outcome != null;
  }

  boolean writesTo(String name) {
    return name.equals(cacheName) || name.equals(exceptionCacheName);
  }

  void spoil() {
    if (state == State.RUNNING) {
      state = State.SPOILED;
    }
  }

  boolean isStoringInto(String name) {
    return (state == State.STORING || state == State.OVERTAKEN) && name.equals(storingInto);
  }

  void land(Outcome result) {
    outcome = result;
    // Threads go first, because the callbacks run application code of any length.
    landed.countDown();
    callbacks.complete(result);
  }

  /** Returns the outcome, or null if there was none in time. */
  @Nullable Outcome await(Duration limit) throws InterruptedException {
    return landed.await(limit.toNanos(), TimeUnit.NANOSECONDS) ? outcome : null;
  }
}
