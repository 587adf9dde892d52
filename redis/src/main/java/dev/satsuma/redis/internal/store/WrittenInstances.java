package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.internal.Condition;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/**
 * The instances that this node has put into a cache that stores by reference. They decide nothing:
 * one only stands in for decoding, when Redis answers with the very write that stored it.
 */
final class WrittenInstances<V> {
  /** Absent if the cache stores by value. */
  private final @Nullable Store<String, Instance<V>> byName;

  /** Weak, since nobody can miss an instance that nobody has. */
  private static final class Instance<V> extends WeakReference<V> {
    final long written;

    Instance(V value, long written) {
      super(value);
      this.written = written;
    }
  }

  WrittenInstances(StoreSetup<?, V> setup) {
    SatsumaConfiguration<?, V> shared = setup.configuration();
    long bound = requireNonNullElse(shared.getMaximumSize(), NearCache.DEFAULT_SIZE);
    this.byName = shared.isStoreByValue() ? null : LocalStores.bounded(setup, bound);
  }

  void remember(String name, long written, V value) {
    if (byName != null) {
      byName.write(name, new Instance<>(value, written), Condition.ALWAYS);
    }
  }

  /** For a write that failed: its caller may have changed the instance before trying to put it. */
  void forget(String name) {
    if (byName != null) {
      byName.write(name, null, Condition.ALWAYS);
    }
  }

  /** Returns the instance that a write stored, if it was this node's and is still known. */
  @Nullable V find(String name, long written) {
    Instance<V> original = byName == null ? null : byName.get(name);
    return original != null && original.written == written ? original.get() : null;
  }

  void close() {
    if (byName != null) {
      byName.close();
    }
  }
}
