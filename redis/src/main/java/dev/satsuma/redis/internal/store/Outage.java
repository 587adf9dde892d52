package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import dev.satsuma.redis.internal.server.Address;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Whether a cache is bypassing Redis, and which masters it uses even so. It logs each change. */
final class Outage {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final String cacheName;
  private volatile @Nullable State state;

  private record State(String reason, Set<Address> usable) {}

  Outage(String cacheName) {
    this.cacheName = cacheName;
  }

  boolean isActive() {
    return state != null;
  }

  /** Returns why a master is not to be used, or null if it may be. */
  @Nullable String reasonToAvoid(@Nullable Address master) {
    State now = state;
    return now == null || (master != null && now.usable().contains(master)) ? null : now.reason();
  }

  /** Stops using a master, and returns whether that began the outage. */
  boolean exclude(@Nullable Address master, Set<Address> all, String reason) {
    synchronized (this) {
      State before = state;
      Set<Address> usable = new HashSet<>(before == null ? all : before.usable());
      usable.remove(master);
      state = new State(reason, usable);
      if (before != null) {
        return false;
      }
    }
    LOG.log(WARNING, "Cache \"{0}\" is bypassing Redis: {1}", cacheName, reason);
    return true;
  }

  /** Uses just these masters while the outage goes on. */
  synchronized void useOnly(Set<Address> masters) {
    State before = state;
    if (before != null) {
      state = new State(before.reason(), masters);
    }
  }

  void end() {
    synchronized (this) {
      if (state == null) {
        return;
      }
      state = null;
    }
    LOG.log(INFO, "Cache \"{0}\" is using Redis again", cacheName);
  }
}
