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
 * The objects that a cache or a registration got from users' factories. A factory may give one
 * instance to several owners in a provider; the last of them to end closes it. An owner ends when
 * it is closed and no {@linkplain #tryUse use} is left.
 */
public final class Resources {
  private static final Logger LOG = System.getLogger(Resources.class.getName());

  private final ReentrantLock lock;
  private final IdentityHashMap<Closeable, Integer> owners;
  private final List<Closeable> owned = new ArrayList<>();
  private final List<Resources> parts = new CopyOnWriteArrayList<>();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The uses under way, plus one until this is closed. Once zero, it stays so. */
  private final AtomicInteger uses = new AtomicInteger(1);

  public Resources() {
    this(new ReentrantLock(), new IdentityHashMap<>());
  }

  private Resources(ReentrantLock lock, IdentityHashMap<Closeable, Integer> owners) {
    this.lock = lock;
    this.owners = owners;
  }

  /** Returns another owner, with nothing yet, that may share instances with this one. */
  public Resources newOwner() {
    return new Resources(lock, owners);
  }

  /** Returns an owner that is closed with this one, but whose uses delay only its own end. */
  public Resources newPart() {
    Resources part = newOwner();
    parts.add(part);
    return part;
  }

  /** Asks a factory for the object that errors call {@code role}. */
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
        owners.merge(closeable, 1, Integer::sum);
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
  public boolean tryUse() {
    return uses.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  /** Ends some uses. */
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
      parts.forEach(Resources::close);
      release(1);
    }
  }

  /** Closes what no other owner has. Failures are logged, so that all are closed. */
  private void end() {
    List<Closeable> orphans = new ArrayList<>();
    lock.lock();
    try {
      for (Closeable closeable : owned) {
        if (owners.computeIfPresent(closeable, (c, count) -> count == 1 ? null : count - 1)
            == null) {
          orphans.add(closeable);
        }
      }
      owned.clear();
    } finally {
      lock.unlock();
    }
    for (Closeable orphan : orphans) {
      try {
        orphan.close();
      } catch (Throwable e) {
        LOG.log(Level.WARNING, "Closing a " + orphan.getClass().getName() + " failed", e);
      }
    }
  }
}
