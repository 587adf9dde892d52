package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.store.LoadedValues.Loaded;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One load of many keys. Each round loads the free keys in one call and ends their leases, and only
 * then waits for a key that somebody else has: so no two bulk loads can deadlock.
 */
final class BulkLoad<K, V> {
  private static final String WHAT = "a bulk load";

  private final LoadContext<K, V> context;
  private final LeaseManager leases;
  private final LoadMode mode;
  private final Loader<Set<K>, Map<K, V>> loader;
  private final long start = System.nanoTime();
  private final Map<K, V> found = new HashMap<>();

  /** The keys that have no answer yet, with their names. */
  private final Map<K, String> open = new LinkedHashMap<>();

  /** The keys of this round whose leases have been granted. */
  private final Map<K, Loaded<K, V>> granted = new LinkedHashMap<>();

  /** The keys of this round for which Redis has given no lease. */
  private final Set<K> unleased = new LinkedHashSet<>();

  private @Nullable Busy busy;
  private boolean pastFirstRound;
  private @Nullable Throwable storeFailure;

  private record Busy(String name, String blocker) {}

  BulkLoad(
      LoadContext<K, V> context, Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader) {
    this.context = context;
    this.leases = context.redis().leases();
    this.mode = mode;
    this.loader = loader;
    keys.forEach(key -> open.put(key, context.redis().names().entry(key)));
  }

  Map<K, V> run() {
    try {
      answerPausedKeys();
      while (!open.isEmpty()) {
        claim();
        if (!granted.isEmpty()) {
          store(callLoader());
        }
        if (!unleased.isEmpty()) {
          takeUnleased(context.local().loadAll(unleased, localMode(), unleasedLoader()));
        }
        Waiting.await(WHAT, nextChange());
      }
    } catch (RuntimeException e) {
      answerWithStaleValues(e);
    } finally {
      releaseAll();
    }
    return result();
  }

  private @Nullable Map<K, V> callLoader() {
    if (pastFirstRound && context.limit().canAbandon(loader)) {
      return Waiting.await(WHAT, startLoader());
    }
    Set<K> keys = new LinkedHashSet<>(granted.keySet());
    return context.local().callLoader(loader, keys, keys);
  }

  private CompletableFuture<@Nullable Map<K, V>> startLoader() {
    Set<K> keys = new LinkedHashSet<>(granted.keySet());
    return context.limit().within(start, context.local().startLoader(loader, keys, keys));
  }

  /** Like {@link #run}, holding no thread while an asynchronous loader or another node works. */
  CompletableFuture<Map<K, V>> runAsync() {
    return CompletableFuture.runAsync(this::answerPausedKeys, context.steps())
        .thenComposeAsync(unused -> roundAsync(), context.steps())
        .handleAsync(
            (unused, failure) -> {
              releaseAll();
              if (failure != null) {
                answerWithStaleValues(Failures.unwrap(failure));
              }
              return result();
            },
            context.steps());
  }

  private CompletableFuture<?> roundAsync() {
    if (open.isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    claim();
    Executor steps = context.steps();
    CompletableFuture<?> round = CompletableFuture.completedFuture(null);
    if (!granted.isEmpty()) {
      round = startLoader().thenAcceptAsync(this::store, steps);
    }
    if (!unleased.isEmpty()) {
      round =
          round
              .thenCompose(
                  unused -> context.local().loadAllAsync(unleased, localMode(), unleasedLoader()))
              .thenAcceptAsync(this::takeUnleased, steps);
    }
    return round
        .thenComposeAsync(unused -> nextChange(), steps)
        .thenComposeAsync(unused -> roundAsync(), steps);
  }

  private void answerPausedKeys() {
    if (mode == LoadMode.READ) {
      answer(context.stale().duringPause(open));
    }
  }

  private void answerWithStaleValues(Throwable failure) {
    if (mode != LoadMode.READ) {
      throw Failures.rethrow(failure);
    }
    answer(context.stale().insteadOf(failure, open));
  }

  private void answer(Map<K, V> values) {
    found.putAll(values);
    values.keySet().forEach(open::remove);
  }

  private Map<K, V> result() {
    Failures.throwIfAny(storeFailure);
    return found;
  }

  /** Sorts the open keys into those that are present, granted, busy or without a lease. */
  private void claim() {
    busy = null;
    unleased.clear();
    Lease.Purpose purpose = mode == LoadMode.REPLACE ? Lease.Purpose.RELOAD : Lease.Purpose.LOAD;
    List<K> keys = List.copyOf(open.keySet());
    List<Lease> wanted = leases.createAll(List.copyOf(open.values()), purpose);
    List<Reply> replies = leases.claimAll(wanted);
    Reply failure = null;
    for (int i = 0; i < keys.size(); i++) {
      K key = keys.get(i);
      Lease lease = wanted.get(i);
      Reply reply = replies.get(i);
      V value = context.presentValue(lease, reply);
      while (value == null && Scripts.is(Scripts.PRESENT, reply)) {
        reply = leases.claim(lease, 0);
        value = context.presentValue(lease, reply);
      }
      if (value != null) {
        answer(Map.of(key, value));
      } else if (reply.isFailure()) {
        unleased.add(key);
        failure = failure == null || reply.isUnavailable() ? reply : failure;
      } else if (Scripts.is(Scripts.DONE, reply)) {
        granted.put(key, new Loaded<>(key, lease, reply, null));
      } else if (busy == null) {
        busy = new Busy(lease.name, reply.at(1).text());
      }
    }
    if (failure != null) {
      context.checkMayLoadWithoutLease(failure);
    }
    if (loader.kind() == Loader.Kind.ASYNC) {
      granted.values().forEach(each -> each.lease().owner = null);
    }
  }

  /** A failure here is not the source's, so it ends no other round and no stale value hides it. */
  private void store(@Nullable Map<K, V> values) {
    List<Loaded<K, V>> loaded = new ArrayList<>();
    List<Lease> omitted = new ArrayList<>();
    granted.forEach(
        (key, claimed) -> {
          context.stale().sourceAnswered(requireNonNull(open.remove(key)));
          V value = values == null ? null : values.get(key);
          if (value == null) {
            omitted.add(claimed.lease());
          } else {
            found.put(key, value);
            loaded.add(new Loaded<>(key, claimed.lease(), claimed.grant(), value));
          }
        });
    try (var announcements = new ClaimScope<ExclusiveClaim<K, ?>>()) {
      try {
        leases.releaseNow(omitted, Scripts.StaleCopy.DROP);
        context.values().store(loaded, announcements);
      } finally {
        releaseAll();
      }
    } catch (RuntimeException | Error e) {
      storeFailure = Failures.merge(storeFailure, e);
    }
  }

  private void releaseAll() {
    leases.releaseAll(granted.values().stream().map(Loaded::lease).toList());
    granted.clear();
  }

  private CompletableFuture<?> nextChange() {
    pastFirstRound = true;
    Busy first = busy;
    return first == null
        ? CompletableFuture.completedFuture(null)
        : context
            .limit()
            .within(
                start, context.redis().waits().nextChange(first.name(), first.blocker(), start));
  }

  private LoadMode localMode() {
    return mode == LoadMode.REPLACE ? LoadMode.REPLACE : LoadMode.ABSENT;
  }

  /** Without leases, it falls to the engine to keep a key to one load on this node. */
  private Loader<Set<K>, Map<K, LeasedLoad<K, V>>> unleasedLoader() {
    AtomicReference<@Nullable Map<K, V>> fetched = new AtomicReference<>();
    Loader<Set<K>, Map<K, LeasedLoad<K, V>>> sharing =
        LeasedLoad.ofKind(
            loader.kind(),
            keys ->
                loader
                    .start(keys)
                    .thenApply(
                        values -> {
                          fetched.set(values);
                          Map<K, LeasedLoad<K, V>> loads = new HashMap<>();
                          if (values != null) {
                            values.forEach(
                                (k, v) -> loads.put(k, LeasedLoad.unleased(context, k, v)));
                          }
                          return loads;
                        }));
    Loader.Meter<Map<K, V>> meter = loader.meter();
    return meter == null
        ? sharing
        : sharing.metered((nanos, loads, failure) -> meter.record(nanos, fetched.get(), failure));
  }

  private void takeUnleased(Map<K, LeasedLoad<K, V>> loads) {
    List<String> replaced = new ArrayList<>();
    for (K key : unleased) {
      String name = requireNonNull(open.remove(key));
      LeasedLoad<K, V> load = loads.get(key);
      V value = load == null ? null : load.value();
      if (value != null) {
        found.put(key, value);
        replaced.add(name);
      }
    }
    if (mode == LoadMode.REPLACE) {
      context.redis().client().discard(replaced);
    }
  }
}
