package dev.satsuma.jcache.internal.resource;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;
import org.jspecify.annotations.Nullable;

/**
 * Owns the objects that a cache or a listener registration got from users' factories, and closes
 * them once the scope is closed and every {@linkplain #tryRetain retained} use is released. A
 * factory may give one instance to several scopes of a provider; the last of them closes it.
 */
public final class ResourceScope {
  private static final Logger LOG = System.getLogger(ResourceScope.class.getName());

  private final ReentrantLock lock;
  private final IdentityHashMap<Closeable, Integer> ownerCounts;
  private final List<Closeable> owned = new ArrayList<>();
  private final List<ResourceScope> children = new CopyOnWriteArrayList<>();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The uses under way, plus one until this is closed. Once zero, it stays so. */
  private final AtomicInteger uses = new AtomicInteger(1);

  public ResourceScope() {
    this(new ReentrantLock(), new IdentityHashMap<>());
  }

  private ResourceScope(ReentrantLock lock, IdentityHashMap<Closeable, Integer> ownerCounts) {
    this.lock = lock;
    this.ownerCounts = ownerCounts;
  }

  /** Returns an empty, independent scope that may share instances with this one. */
  public ResourceScope newSibling() {
    return new ResourceScope(lock, ownerCounts);
  }

  /**
   * Returns a scope that is closed with this one, but whose uses keep only its own objects open.
   */
  public ResourceScope newChild() {
    ResourceScope child = newSibling();
    children.add(child);
    return child;
  }

  /** Creates an object and owns it. Error messages call it {@code role}. */
  public <T> T create(@Nullable Factory<? extends T> factory, String role) {
    T made = requireNonNull(factory, () -> "The " + role + " has no factory").create();
    if (made == null) {
      throw new CacheException(
          "The " + role + " factory " + factory.getClass().getName() + " returned null");
    }
    if (made instanceof Closeable closeable) {
      lock.lock();
      try {
        owned.add(closeable);
        ownerCounts.merge(closeable, 1, Integer::sum);
      } finally {
        lock.unlock();
      }
    }
    return made;
  }

  /** Like {@link #create}, for a role that need not be filled. */
  public <T> @Nullable T createIfAny(@Nullable Factory<? extends T> factory, String role) {
    return factory == null ? null : create(factory, role);
  }

  /** Keeps the objects open until a {@link #release}, or returns false if it is too late. */
  public boolean tryRetain() {
    return uses.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  /** Ends this many retained uses. */
  public void release(int count) {
    if (count > 0 && uses.addAndGet(-count) == 0) {
      end();
    }
  }

  public boolean hasEnded() {
    return uses.get() == 0;
  }

  /** Closes the objects now, or when their last use ends. */
  public void close() {
    if (closed.compareAndSet(false, true)) {
      children.forEach(ResourceScope::close);
      release(1);
    }
  }

  /** Closes what no other scope owns. Failures are logged, so that all are closed. */
  private void end() {
    List<Closeable> unowned = new ArrayList<>();
    lock.lock();
    try {
      for (Closeable closeable : owned) {
        if (ownerCounts.computeIfPresent(closeable, (c, count) -> count == 1 ? null : count - 1)
            == null) {
          unowned.add(closeable);
        }
      }
      owned.clear();
    } finally {
      lock.unlock();
    }
    for (Closeable closeable : unowned) {
      try {
        closeable.close();
      } catch (Throwable e) {
        LOG.log(Level.WARNING, "Closing a " + closeable.getClass().getName() + " failed", e);
      }
    }
  }
}
