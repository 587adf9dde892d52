package dev.satsuma.redis.internal.store;

import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Router;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The entries that this node knows to be out of date, and has not yet been able to remove from
 * Redis. Past a bounded number it forgets which they are, and the whole cache is to be removed.
 */
final class PendingRemovals {
  static final int MAX_NAMES = 10_000;

  private final Router router;
  private final KeyNames names;

  /** Each addition has a stamp of its own, so that an earlier removal does not cross it off. */
  private final Map<String, Object> stamps = new ConcurrentHashMap<>();

  /** Present while everything is to be removed. */
  private final AtomicReference<@Nullable Object> stampOfAll = new AtomicReference<>();

  /** Keeps a second removal of one name from hitting what was written after the first. */
  private final ReentrantLock removing = new ReentrantLock();

  PendingRemovals(Router router, KeyNames names) {
    this.router = router;
    this.names = names;
  }

  void add(String name) {
    stamps.put(name, new Object());
    if (stamps.size() > MAX_NAMES) {
      addAll();
    }
  }

  synchronized void addAll() {
    // The first stamp covers the names while they are forgotten; the second, their removal.
    stampOfAll.set(new Object());
    stamps.clear();
    stampOfAll.set(new Object());
  }

  boolean contains(String name) {
    return stamps.containsKey(name);
  }

  boolean containsAll() {
    return stampOfAll.get() != null;
  }

  boolean isEmpty() {
    return stamps.isEmpty() && !containsAll();
  }

  List<String> names() {
    return List.copyOf(stamps.keySet());
  }

  /**
   * Removes those of some entries that are pending. Their leases go too, since whoever holds one
   * has seen the old value.
   *
   * @return the failures by name
   */
  Map<String, Reply> remove(List<String> candidates) {
    removing.lock();
    try {
      Map<String, Object> due = new LinkedHashMap<>();
      for (String name : candidates) {
        Object stamp = stamps.get(name);
        if (stamp != null) {
          due.put(name, stamp);
        }
      }
      Iterator<Reply> replies =
          router
              .sendAll(due.keySet().stream().map(KeyNames::contents).map(Request::delete).toList())
              .iterator();
      Map<String, Reply> failures = new HashMap<>();
      due.forEach(
          (name, stamp) -> {
            Reply reply = replies.next();
            if (reply.isFailure()) {
              failures.put(name, reply);
            } else {
              stamps.remove(name, stamp);
            }
          });
      return failures;
    } finally {
      removing.unlock();
    }
  }

  /**
   * Removes the whole cache, if that is pending.
   *
   * @throws ServerException if it is still pending
   */
  void removeAllIfPending() {
    Object stamp = stampOfAll.get();
    if (stamp != null) {
      // Leases first: a load that commits before its turn leaves an entry for the second scan.
      router.scan(names.leasesPattern()).deleteAll();
      router.scan(names.allKeysPattern()).deleteAll();
      synchronized (this) {
        stampOfAll.compareAndSet(stamp, null);
      }
    }
  }
}
