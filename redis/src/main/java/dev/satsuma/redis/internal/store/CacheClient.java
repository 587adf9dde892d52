package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.jcache.internal.store.SharedCount;
import dev.satsuma.jcache.internal.store.SharedState;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Address;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Router;
import dev.satsuma.redis.internal.server.Scan;
import dev.satsuma.redis.internal.server.SerialTask;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.server.ServerException;
import dev.satsuma.redis.internal.server.Warnings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One cache's way to Redis, which applies its failure policy. No request reaches an entry that this
 * node knows to be out of date. With {@code shared.onFailure=bypass}, requests for a master that is
 * away fail at once, until a background task has found it again and removed those entries.
 */
final class CacheClient {
  private static final long RECOVERY_PERIOD = MILLISECONDS.toNanos(100);

  /** The values of {@code shared.onFailure}. */
  enum OnFailure {
    FAIL,
    BYPASS
  }

  private final String cacheName;
  private final OnFailure onFailure;
  private final Server server;
  private final Router router;
  private final NearCache<?, ?> near;
  private final StoreObserver<?, ?> observer;
  private final PendingRemovals pending;
  private final Outage outage;
  private final Warnings warnings = new Warnings();
  private final SerialTask recovery;
  private final AtomicBoolean recoveryScheduled = new AtomicBoolean();

  /** A Cluster that is down refuses only requests with a key, so recovery tries this one too. */
  private volatile @Nullable String lastUnavailable;

  /**
   * The masters that a running recovery has found to answer. Callers remove their own entries
   * there, or a busy node would pile up names faster than the cache can be cleared, and never
   * recover.
   */
  private volatile Set<Address> recovering = Set.of();

  private volatile boolean closed;

  CacheClient(
      StoreSetup<?, ?> setup,
      OnFailure onFailure,
      Server server,
      KeyNames names,
      NearCache<?, ?> near) {
    this.cacheName = setup.cacheName();
    this.observer = setup.observer();
    this.onFailure = onFailure;
    this.server = server;
    this.near = near;
    this.router =
        new Router(
            server,
            onFailure == OnFailure.BYPASS
                ? Router.WhileDisconnected.FAIL
                : Router.WhileDisconnected.WAIT);
    this.pending = new PendingRemovals(router, names);
    this.outage = new Outage(cacheName);
    this.recovery = server.background(this::recover);
  }

  /** Returns whether calls that can do without Redis go on when it fails. */
  boolean bypasses() {
    return onFailure == OnFailure.BYPASS;
  }

  SharedState state() {
    if (outage.isActive()) {
      return SharedState.BYPASSING;
    }
    return server.isConnected() ? SharedState.CONNECTED : SharedState.DISCONNECTED;
  }

  /** Returns the reply to a request, which may be a failure. */
  Reply send(Request request) {
    if (outage.isActive() || !pending.isEmpty()) {
      return sendAll(List.of(request)).get(0);
    }
    return noteFailure(request, router.send(request));
  }

  /** Like {@link #send}, pipelined. */
  @CanIgnoreReturnValue
  List<Reply> sendAll(List<Request> requests) {
    Map<String, Reply> withheld = withhold(requests);
    Iterator<Reply> sent =
        router
            .sendAll(requests.stream().filter(each -> !withheld.containsKey(entry(each))).toList())
            .iterator();
    List<Reply> replies = new ArrayList<>(requests.size());
    for (Request request : requests) {
      Reply failure = withheld.isEmpty() ? null : withheld.get(entry(request));
      replies.add(noteFailure(request, failure != null ? failure : sent.next()));
    }
    return replies;
  }

  private static String entry(Request request) {
    return KeyNames.entryOf(request.name());
  }

  /** Removes the requests' entries if that is pending, and returns those that must not be used. */
  private Map<String, Reply> withhold(List<Request> requests) {
    if (!outage.isActive() && pending.isEmpty()) {
      return Map.of();
    }
    Map<String, Reply> withheld = new HashMap<>();
    List<String> outdated = new ArrayList<>();
    for (Request request : requests) {
      String name = entry(request);
      boolean isOutdated = pending.contains(name);
      String reason = reasonToAvoid(name);
      if (reason != null) {
        withheld.put(name, Reply.unavailable(reason));
      } else if (isOutdated) {
        outdated.add(name);
      }
    }
    if (!outdated.isEmpty()) {
      withheld.putAll(pending.remove(outdated));
    }
    return withheld;
  }

  private @Nullable String reasonToAvoid(String name) {
    String reason = outage.reasonToAvoid(router.masterOf(name));
    return reason == null && pending.containsAll()
        ? "the cache has missed changes, and has yet to be cleared"
        : reason;
  }

  @CanIgnoreReturnValue
  private Reply noteFailure(Request request, Reply reply) {
    if (reply.isFailure()) {
      observer.count(SharedCount.FAILURE);
      if (!reply.isUnavailable()) {
        warn(reply.failureReason(), "Redis refused a request");
      } else if (bypasses() && reasonToAvoid(request.name()) == null) {
        lastUnavailable = request.name();
        unavailable(router.masterOf(request.name()), reply.failureReason());
      }
    }
    return reply;
  }

  /** Logs a problem, once for each cause. */
  void warn(String cause, String consequence) {
    warnOnce(cause, "Cache \"%s\": %s: %s".formatted(cacheName, consequence, cause));
  }

  void warnOnce(String cause, String message) {
    warnings.once(cause, message);
  }

  /** Says that a master is away, or with null that none has been found. It does not wait. */
  void unavailable(@Nullable Address master, String reason) {
    if (bypasses() && !closed) {
      if (outage.exclude(master, router.masters(), reason)) {
        near.invalidateAll();
      }
      recoverSoon();
    }
  }

  /** Says that no master could be reached when the cache was opened. */
  void unavailableAtStart(String reason) {
    unavailable(null, reason);
    outage.useOnly(Set.of());
  }

  /** Sends a script without waiting; see {@link Router#post}. */
  void post(Request request, Runnable onFailure) {
    router.post(request, onFailure);
  }

  /** Returns the names that match a pattern, a page at a time, and an empty page at the end. */
  Supplier<List<String>> scan(String pattern) {
    if (outage.isActive() || pending.containsAll()) {
      observer.count(SharedCount.FAILURE);
      throw Reply.unavailable(requireNonNullElse(outage.reasonToAvoid(null), "it is being cleared"))
          .failure();
    }
    Scan scan = router.scan(pattern);
    return () -> {
      try {
        return scan.next();
      } catch (ServerException e) {
        observer.count(SharedCount.FAILURE);
        if (e.kind() == ServerException.Kind.UNAVAILABLE) {
          unavailable(scan.master(), String.valueOf(e.getMessage()));
        }
        throw e;
      }
    };
  }

  /** Returns whether a failure is an outage that this cache rides out. */
  boolean bypasses(ServerException failure) {
    return bypasses() && failure.kind() == ServerException.Kind.UNAVAILABLE;
  }

  /** Removes entries that are out of date: now if Redis can, and else before they are next used. */
  void discard(List<String> outdated) {
    for (List<String> batch : Router.batches(outdated)) {
      // A read reserves its near copy before it looks here, so one of the two steps stops it.
      batch.forEach(pending::add);
      batch.forEach(near::invalidate);
      List<String> reachable = batch.stream().filter(this::canRemoveNow).toList();
      if (!reachable.isEmpty()) {
        pending.remove(reachable).forEach(this::noteFailedRemoval);
      }
    }
    if (!pending.isEmpty()) {
      recoverSoon();
    }
  }

  private boolean canRemoveNow(String name) {
    Address master = router.masterOf(name);
    return master != null
        && (recovering.contains(master) || reasonToAvoid(name) == null)
        && server.isConnected(master);
  }

  private void noteFailedRemoval(String name, Reply failure) {
    if (failure.isUnavailable()) {
      recovering = Set.of();
    }
    noteFailure(Request.delete(List.of(name)), failure);
  }

  /** Has the whole cache removed in the background, and uses none of it until then. */
  void discardAll() {
    pending.addAll();
    near.invalidateAll();
    recoverSoon();
  }

  private void recoverSoon() {
    if (!closed && recoveryScheduled.compareAndSet(false, true)) {
      server.after(RECOVERY_PERIOD, recovery::request);
    }
  }

  private void recover() {
    try {
      Set<Address> usable = answeringMasters();
      recovering = usable;
      boolean whole = !usable.isEmpty() && usable.equals(router.masters());
      if (whole) {
        pending.removeAllIfPending();
      }
      if (removePending(usable) && !pending.containsAll()) {
        // Callers that get through from now on remove what was added during this run themselves.
        outage.useOnly(usable);
        if (whole && removePending(usable)) {
          outage.end();
        }
      }
    } catch (ServerException e) {
      if (e.kind() != ServerException.Kind.UNAVAILABLE) {
        warn(String.valueOf(e.getMessage()), "it has missed changes and cannot be cleared");
      }
    } finally {
      recovering = Set.of();
      recoveryScheduled.set(false);
      if (outage.isActive() || !pending.isEmpty()) {
        recoverSoon();
      }
    }
  }

  private Set<Address> answeringMasters() {
    Set<Address> answering = new HashSet<>();
    String name = lastUnavailable;
    for (Address master : router.masters()) {
      List<String> keys =
          name != null && master.equals(router.masterOf(name)) ? List.of(name) : List.of();
      if (server.isConnected(master)
          && !router.sendTo(master, Request.idempotent(Scripts.PROBE, keys)).isUnavailable()) {
        answering.add(master);
      }
    }
    return answering;
  }

  /** Removes the pending entries of some masters, and returns false if it could not. */
  private boolean removePending(Set<Address> masters) {
    List<String> due =
        pending.names().stream().filter(name -> masters.contains(router.masterOf(name))).toList();
    for (List<String> batch : Router.batches(due)) {
      Map<String, Reply> failures = pending.remove(batch);
      if (!failures.isEmpty()) {
        failures.forEach(this::noteFailedRemoval);
        return false;
      }
    }
    return true;
  }

  /** Makes a last attempt at the pending removals. */
  void close() {
    closed = true;
    if (!pending.isEmpty()) {
      recover();
    }
    if (!pending.isEmpty()) {
      warn(
          "Redis is away",
          "closing with changes that Redis has missed, so it may hold old values; clear the cache");
    }
  }
}
