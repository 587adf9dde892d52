package dev.satsuma.jcache.internal.manager;

import dev.satsuma.cache.internal.claim.Gate;
import dev.satsuma.jcache.internal.resource.Resources;
import dev.satsuma.jcache.internal.resource.Workers;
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
 * One manager's caches by name. A cache has its name to itself from before its first factory runs
 * until it has let go of its beans, and is found only while it is whole and open.
 */
final class Registry {
  private static final Logger LOG = System.getLogger(Registry.class.getName());

  private final URI uri;
  private final ReentrantLock lock = new ReentrantLock();
  private final Map<String, Home> homes = new ConcurrentHashMap<>();
  private final Resources resources;

  /** Exists while there is a home. */
  private @Nullable Workers workers;

  private volatile boolean closed;

  Registry(URI uri, Resources resources) {
    this.resources = resources;
    this.uri = uri;
  }

  /** A cache's hold on its name, and on what the manager's caches share. */
  final class Home {
    final String name;
    final Workers workers;

    /** Opens when the cache is ready, or has failed. */
    private final Gate built;

    private volatile @Nullable ManagedCache<?, ?> cache;

    private Home(String name, Workers workers) {
      this.name = name;
      this.workers = workers;
      this.built = new Gate(0, name, Thread.currentThread());
    }

    Resources newResources() {
      return resources.newOwner();
    }

    /** Frees the name, and ends the threads if this was the last cache. */
    void leave() {
      boolean last;
      lock.lock();
      try {
        last = homes.remove(name, this) && homes.isEmpty();
        if (last) {
          Registry.this.workers = null;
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
      String name, ClassLoader loader, Function<Home, ManagedCache<K, V>> builder) {
    Home home = reserve(name, loader);
    if (home == null) {
      return null;
    }
    ManagedCache<K, V> cache = null;
    try {
      cache = builder.apply(home);
      home.cache = cache;
    } finally {
      if (cache == null) {
        home.leave();
      }
      home.built.open();
    }
    // Either this sees the manager closed, or the manager's close sees the cache.
    if (closed) {
      cache.close();
      checkOpen();
    }
    return cache;
  }

  /** Waits for a rival, so that whoever is told that the name is taken can get its cache. */
  private @Nullable Home reserve(String name, ClassLoader loader) {
    while (true) {
      Home rival;
      lock.lock();
      try {
        checkOpen();
        rival = homes.get(name);
        if (rival == null) {
          workers = workers != null ? workers : new Workers(loader);
          Home home = new Home(name, workers);
          homes.put(name, home);
          return home;
        }
      } finally {
        lock.unlock();
      }
      if (!rival.built.tryAwait()) {
        throw new CacheException(
            "Cache \""
                + name
                + "\" was asked for by a factory that its own creation waits for;"
                + " look it up on first use instead");
      }
      ManagedCache<?, ?> cache = rival.cache;
      if (cache != null && !cache.isClosed()) {
        return null;
      } else if (cache != null) {
        rival.leave();
      }
    }
  }

  @Nullable ManagedCache<?, ?> find(String name) {
    Home home = homes.get(name);
    ManagedCache<?, ?> cache = home == null ? null : home.cache;
    return cache == null || cache.isClosed() ? null : cache;
  }

  List<String> names() {
    return homes.keySet().stream().filter(name -> find(name) != null).toList();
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
    for (Home home : homes.values()) {
      ManagedCache<?, ?> cache = home.cache;
      if (cache == null) {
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
