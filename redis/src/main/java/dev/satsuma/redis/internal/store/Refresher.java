package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.expiry.Backoff;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.store.LoadedValues.Loaded;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Reloads old entries in the background, under leases, so that one node does it for all. An entry
 * that is written before its turn is not reloaded, and one written during it keeps that write.
 */
final class Refresher<K, V> {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  /** Beyond this many waiting or running refreshes, a read leaves its entry to a later read. */
  private static final int MAX_PENDING = 10_000;

  private static final long GATHERING_TIME = MILLISECONDS.toNanos(5);

  private final LoadContext<K, V> context;
  private final RedisEntries<K, V> redis;
  private final Server server;
  private final Executor executor;
  private final @Nullable Loader<Set<K>, Map<K, V>> reloader;
  private final int batchSize;
  private final Set<Version> pending = ConcurrentHashMap.newKeySet();

  /** The batch that is being gathered. This object's monitor guards it. */
  private Map<K, Version> gathering = new LinkedHashMap<>();

  private final Backoff backoff;
  private final Store<Version, Retry> retries;
  private volatile boolean closed;

  private record Version(String name, long written) {}

  /** The failed refreshes of one value, and the ticker's time for the next. */
  private record Retry(int failures, long notBefore) {}

  Refresher(LoadContext<K, V> context, StoreSetup<K, V> setup, Server server) {
    this.context = context;
    this.redis = context.redis();
    this.server = server;
    this.executor = setup.executor();
    this.reloader = setup.reloader();
    this.batchSize = requireNonNullElse(setup.configuration().getRefreshBatch(), 1);
    this.backoff =
        new Backoff(
            Lifetimes.nanos(
                requireNonNullElse(setup.configuration().getRefreshAfterWrite(), Duration.ZERO)));
    this.retries = LocalStores.bounded(setup, MAX_PENDING);
  }

  boolean isOn() {
    return reloader != null;
  }

  /** Schedules the refresh of an entry that has been read. The key becomes the refresher's own. */
  void refreshIfDue(K key, String name, Snapshot<V> entry) {
    if (reloader == null || !redis.ttlPolicy().isDueForRefresh(entry)) {
      return;
    }
    var version = new Version(name, entry.header().written());
    Retry retry = retries.get(version);
    if ((retry != null && redis.ticker().read() - retry.notBefore() < 0)
        || !context.local().allowsRefresh(key)
        || pending.size() >= MAX_PENDING
        || !pending.add(version)) {
      return;
    }
    Map<K, Version> batch;
    int size;
    synchronized (this) {
      batch = gathering;
      Version older = batch.put(key, version);
      if (older != null) {
        pending.remove(older);
      }
      size = batch.size();
      if (size >= batchSize) {
        gathering = new LinkedHashMap<>();
      }
    }
    if (size >= batchSize) {
      submit(batch);
    } else if (size == 1) {
      server.after(GATHERING_TIME, () -> context.steps().execute(() -> submitIfGathering(batch)));
    }
  }

  @SuppressWarnings("ReferenceEquality") // A full batch has been replaced by another.
  private void submitIfGathering(Map<K, Version> batch) {
    synchronized (this) {
      if (gathering != batch) {
        return;
      }
      gathering = new LinkedHashMap<>();
    }
    submit(batch);
  }

  private void submit(Map<K, Version> batch) {
    try {
      executor.execute(() -> refresh(batch));
    } catch (RejectedExecutionException e) {
      end(batch, List.of(), e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The last stage logs every failure.
  private void refresh(Map<K, Version> batch) {
    Loader<Set<K>, Map<K, V>> loader = requireNonNull(reloader);
    List<Loaded<K, V>> granted = new ArrayList<>();
    try {
      if (!closed) {
        claim(batch, granted);
      }
      Set<K> keys =
          granted.stream().map(Loaded::key).collect(Collectors.toCollection(LinkedHashSet::new));
      if (!keys.isEmpty() && loader.kind() == Loader.Kind.ASYNC) {
        context
            .local()
            .startLoader(loader, keys, keys)
            .thenAcceptAsync(values -> store(granted, values), context.steps())
            .whenComplete((unused, failure) -> end(batch, granted, failure));
        return;
      } else if (!keys.isEmpty()) {
        store(granted, context.local().callLoader(loader, keys, keys));
      }
      end(batch, granted, null);
    } catch (Throwable e) {
      end(batch, granted, e);
    }
  }

  private void claim(Map<K, Version> batch, List<Loaded<K, V>> granted) {
    List<K> keys = List.copyOf(batch.keySet());
    List<Version> versions = List.copyOf(batch.values());
    List<Lease> wanted =
        redis
            .leases()
            .createAll(versions.stream().map(Version::name).toList(), Lease.Purpose.REFRESH);
    for (int i = 0; i < keys.size(); i++) {
      wanted.get(i).seen = Long.toString(versions.get(i).written());
    }
    List<Reply> replies = redis.leases().claimAll(wanted);
    for (int i = 0; i < keys.size(); i++) {
      if (Scripts.is(Scripts.DONE, replies.get(i))) {
        granted.add(new Loaded<>(keys.get(i), wanted.get(i), replies.get(i), null));
      }
    }
  }

  /** Stores the fresh values, and removes the keys that the source no longer has. */
  private void store(List<Loaded<K, V>> granted, @Nullable Map<K, V> values) {
    Map<K, V> fresh = requireNonNullElse(values, Map.of());
    try (var announcements = new ClaimScope<ExclusiveClaim<K, ?>>()) {
      context
          .values()
          .store(
              granted.stream()
                  .map(
                      each ->
                          new Loaded<>(
                              each.key(), each.lease(), each.grant(), fresh.get(each.key())))
                  .toList(),
              announcements);
    }
  }

  private void end(Map<K, Version> batch, List<Loaded<K, V>> granted, @Nullable Throwable failure) {
    redis.leases().releaseAll(granted.stream().map(Loaded::lease).toList());
    if (failure != null && !closed) {
      batch.values().forEach(this::backOff);
    }
    batch.values().forEach(pending::remove);
    if (failure != null && !closed) {
      String first = batch.values().iterator().next().name();
      String which = batch.size() == 1 ? first : first + " and " + (batch.size() - 1) + " more";
      LOG.log(WARNING, "Cannot refresh " + which + "; old values stay", Failures.unwrap(failure));
    }
  }

  /** The next read retries a first failure. After more in a row, the pauses double. */
  private void backOff(Version version) {
    Retry last = retries.get(version);
    int before = last == null ? 0 : last.failures();
    long pause = before == 0 ? 0 : backoff.endOfPause(before, 0);
    retries.write(
        version,
        new Retry(Backoff.increment(before), redis.ticker().read() + pause),
        Condition.ALWAYS);
  }

  void close() {
    closed = true;
    retries.close();
  }
}
