package dev.satsuma.jcache.internal.manager;

import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * One manager's caches by name. A name is reserved from before its cache's first factory runs until
 * its MBeans are unregistered. A lookup finds only a cache that is fully built and open.
 */
final class CacheRegistry {
  private static final Logger LOG = System.getLogger(CacheRegistry.class.getName());

  private final URI uri;
  private final ReentrantLock lock = new ReentrantLock();
  private final Map<String, Reservation> reservations = new ConcurrentHashMap<>();
  private final ResourceScope resources;

  /** Exists while there is a reservation. */
  private @Nullable WorkerPool workers;

  private volatile boolean closed;

  CacheRegistry(URI uri, ResourceScope resources) {
    this.resources = resources;
    this.uri = uri;
  }

  /** A cache's exclusive use of its name, and its access to what the manager's caches share. */
  final class Reservation {
    final String name;
    final WorkerPool workers;

    /** Opens when the cache is ready or has failed, or when the manager closes. */
    private final OwnedLatch built;

    private volatile @Nullable ManagedCache<?, ?> cache;

    private Reservation(String name, WorkerPool workers) {
      this.name = name;
      this.workers = workers;
      this.built = new OwnedLatch(0, name, Thread.currentThread());
    }

    ResourceScope newScope() {
      return resources.newSibling();
    }

    /** Frees the name, and ends the threads if this was the last cache. */
    void release() {
      boolean last;
      lock.lock();
      try {
        last = reservations.remove(name, this) && reservations.isEmpty();
        if (last) {
          CacheRegistry.this.workers = null;
        }
      } finally {
        lock.unlock();
      }
      if (last) {
        workers.shutDown();
      }
    }
  }

  /** Builds a cache outside the lock, or returns null if the name has one. */
  <K, V> @Nullable ManagedCache<K, V> open(
      String name, Function<Reservation, ManagedCache<K, V>> builder) {
    Reservation reservation = reserve(name);
    if (reservation == null) {
      return null;
    }
    ManagedCache<K, V> cache = null;
    try {
      cache = builder.apply(reservation);
      reservation.cache = cache;
    } finally {
      if (cache == null) {
        reservation.release();
      }
      reservation.built.open();
    }
    // Either this sees the manager closed, or the manager's close sees the cache.
    if (closed) {
      cache.close();
      checkOpen();
    }
    return cache;
  }

  /**
   * Waits for a creation in progress, so that a caller who finds the name taken can get its cache.
   */
  private @Nullable Reservation reserve(String name) {
    while (true) {
      Reservation existing;
      lock.lock();
      try {
        checkOpen();
        existing = reservations.get(name);
        if (existing == null) {
          workers = workers != null ? workers : new WorkerPool();
          Reservation reservation = new Reservation(name, workers);
          reservations.put(name, reservation);
          return reservation;
        }
      } finally {
        lock.unlock();
      }
      if (!existing.built.tryAwait()) {
        throw new CacheException(
            "Cache \""
                + name
                + "\" was asked for by a factory that its own creation waits for;"
                + " look it up on first use instead");
      }
      ManagedCache<?, ?> cache = existing.cache;
      if (cache != null && !cache.isClosed()) {
        return null;
      } else if (cache != null) {
        existing.release();
      }
    }
  }

  @Nullable ManagedCache<?, ?> find(String name) {
    Reservation reservation = reservations.get(name);
    ManagedCache<?, ?> cache = reservation == null ? null : reservation.cache;
    return cache == null || cache.isClosed() ? null : cache;
  }

  List<String> names() {
    return reservations.keySet().stream().filter(name -> find(name) != null).toList();
  }

  boolean isClosed() {
    return closed;
  }

  void checkOpen() {
    if (closed) {
      throw new IllegalStateException("Cache manager " + uri + " is closed");
    }
  }

  void close() {
    closed = true;
    for (Reservation reservation : reservations.values()) {
      ManagedCache<?, ?> cache = reservation.cache;
      if (cache == null) {
        reservation.built.open();
        continue;
      }
      try {
        cache.close();
      } catch (RuntimeException e) {
        // The standard has a manager's close ignore this.
        LOG.log(Level.WARNING, "Closing cache \"" + cache.getName() + "\" failed", e);
      }
    }
  }
}
