package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.Futures;
import dev.satsuma.redis.internal.server.Reply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * One caller's attempt to load one key. It takes the lease and calls the loader inside the engine's
 * load, which shares the attempt with this process's other callers. Its own caller then stores the
 * value, so one that has timed out stores nothing.
 */
final class LeasedLoad<K, V> {
  private final LoadContext<K, V> context;
  private final LeaseManager leases;
  private final K key;
  private final Lease lease;

  /** When the caller began, by {@link System#nanoTime}. */
  private final long start;

  /** Whether no write had overtaken the load at some moment after {@link #checkedAt}. */
  private final CompletableFuture<Boolean> current = new CompletableFuture<>();

  private volatile long checkedAt;
  private volatile long loaderStart;
  private volatile @Nullable Reply grant;
  private volatile @Nullable CompletionStage<?> loading;
  private volatile @Nullable V value;
  private volatile boolean ended;

  LeasedLoad(LoadContext<K, V> context, K key, String name, long start) {
    this.context = context;
    this.leases = context.redis().leases();
    this.key = key;
    this.lease = leases.create(name, Lease.Purpose.LOAD);
    this.start = start;
  }

  /** Returns a finished load of a value that a bulk load has fetched without a lease. */
  static <K, V> LeasedLoad<K, V> unleased(LoadContext<K, V> context, K key, V value) {
    var load = new LeasedLoad<>(context, key, "", 0);
    load.value = value;
    load.checkedAt = System.nanoTime();
    load.current.complete(true);
    return load;
  }

  /** Returns a loader that may run where another may, and has another body. */
  static <I, O> Loader<I, O> ofKind(
      Loader.Kind kind, Loader.Body<I, ? extends CompletionStage<? extends @Nullable O>> body) {
    Loader<I, O> staged = Loader.async(body);
    return switch (kind) {
      case ASYNC -> staged;
      case BLOCKING -> Loader.blocking(staged::call);
      case ON_CALLER_THREAD -> Loader.onCallerThread(staged::call);
    };
  }

  @Nullable V value() {
    return value;
  }

  /** Returns the loader that the engine runs if nobody in this process is loading the key. */
  Loader<K, LeasedLoad<K, V>> around(Loader<K, V> loader) {
    Loader<K, LeasedLoad<K, V>> leased =
        ofKind(
            loader.kind(),
            unused -> loader.kind() == Loader.Kind.ASYNC ? startAsync(loader) : run(loader));
    Loader.Meter<V> meter = loader.meter();
    return meter == null
        ? leased
        : leased.metered(
            (nanos, result, failure) -> {
              if (grant != null) {
                meter.record(System.nanoTime() - loaderStart, value, failure);
              }
            });
  }

  private CompletionStage<LeasedLoad<K, V>> run(Loader<K, V> loader) {
    Reply reply = claim();
    while (Scripts.is(Scripts.BUSY, reply)) {
      Waiting.await(lease.name, nextChange(reply));
      reply = claim();
    }
    return callIfAbsent(loader, reply);
  }

  /** The engine cancels the returned stage at the time limit, which the loader's stage then is. */
  private CompletionStage<LeasedLoad<K, V>> startAsync(Loader<K, V> loader) {
    var result = new CompletableFuture<LeasedLoad<K, V>>();
    runAsync(loader).whenComplete((load, failure) -> Waiting.complete(result, load, failure));
    Futures.whenCancelled(result, () -> Futures.cancel(loading));
    return result;
  }

  private CompletionStage<LeasedLoad<K, V>> runAsync(Loader<K, V> loader) {
    Reply reply = claim();
    return Scripts.is(Scripts.BUSY, reply)
        ? nextChange(reply).thenComposeAsync(unused -> runAsync(loader), context.steps())
        : callIfAbsent(loader, reply);
  }

  private CompletableFuture<?> nextChange(Reply busy) {
    LeaseWaits waits = context.redis().waits();
    return context.limit().within(start, waits.nextChange(lease.name, busy.at(1).text(), start));
  }

  private Reply claim() {
    Reply reply;
    do {
      checkNotEnded();
      checkedAt = System.nanoTime();
      reply = leases.claim(lease, 0);
      value = context.presentValue(lease, reply);
    } while (value == null && Scripts.is(Scripts.PRESENT, reply));
    checkNotEnded();
    return reply;
  }

  /** The caller may have timed out, and released the lease before it was granted. */
  private void checkNotEnded() {
    if (ended) {
      leases.release(lease);
      throw context.limit().timeout();
    }
  }

  private CompletionStage<LeasedLoad<K, V>> callIfAbsent(Loader<K, V> loader, Reply reply) {
    if (value != null) {
      return CompletableFuture.completedFuture(this);
    } else if (reply.isFailure()) {
      context.checkMayLoadWithoutLease(reply);
    }
    loaderStart = System.nanoTime();
    grant = reply;
    try {
      CompletionStage<? extends @Nullable V> stage = loader.start(key);
      loading = stage;
      return stage.thenApply(
          loaded -> {
            value = loaded;
            return this;
          });
    } finally {
      lease.owner = null;
    }
  }

  /** Stores the value and tells the listeners. Only the attempt's own caller does this. */
  @Nullable V finish() {
    try (var announcements = new ClaimScope<ExclusiveClaim<K, ?>>()) {
      try {
        current.complete(store(announcements));
      } catch (RuntimeException | Error e) {
        current.completeExceptionally(e);
        throw e;
      } finally {
        end();
      }
    }
    return value;
  }

  private boolean store(ClaimScope<ExclusiveClaim<K, ?>> announcements) {
    Reply granted = grant;
    if (granted == null) {
      return true;
    }
    checkedAt = System.nanoTime();
    if (granted.isFailure()) {
      return true;
    } else if (value == null) {
      return leases.releaseNow(List.of(lease), Scripts.StaleCopy.DROP).stream()
          .allMatch(reply -> reply.isFailure() || reply.number() == 1);
    } else if (context.values().mayWait()) {
      // The engine cannot see a wait for this answer, so it must not come after one of its own.
      current.complete(leases.stands(lease));
    }
    return context
        .values()
        .store(List.of(new LoadedValues.Loaded<>(key, lease, granted, value)), announcements);
  }

  /**
   * Returns whether a caller who has joined this load may take its value. This process does not
   * hear at once of another's write, and one who came after such a write must not.
   */
  CompletableFuture<Boolean> isCurrentFor(LeasedLoad<K, V> joiner) {
    return current.thenApply(stood -> stood && checkedAt - joiner.start > 0);
  }

  /** Gives up whatever the attempt still has. */
  void end() {
    ended = true;
    leases.release(lease);
    current.complete(false);
  }
}
