package dev.satsuma.cache.internal;

import java.util.IdentityHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A value computed once for each class, which keeps no class loader alive.
 *
 * <p>A map would pin the loaders of its keys. A {@link ClassValue} hangs its value on the class, so
 * on {@code ArrayList} it would pin Satsuma's own loader, which in a web application is the
 * application's. So classes that outlive Satsuma go in a map, and the rest in a {@code ClassValue}.
 */
public final class PerClass<V> {
  /** Copied on write, because it is read for every object and a flat table is the quickest. */
  private volatile IdentityHashMap<Class<?>, V> lasting = new IdentityHashMap<>();

  private final ReentrantLock lock = new ReentrantLock();
  private final Function<Class<?>, V> compute;
  private final ClassValue<V> unloadable;

  /** The values must not refer to this object. */
  public PerClass(Function<Class<?>, V> compute) {
    this.compute = compute;
    this.unloadable =
        new ClassValue<>() {
          @Override
          protected V computeValue(Class<?> type) {
            return compute.apply(type);
          }
        };
  }

  public V get(Class<?> type) {
    V value = lasting.get(type);
    return value != null ? value : getOther(type);
  }

  private V getOther(Class<?> type) {
    if (!outlivesSatsuma(type.getClassLoader())) {
      return unloadable.get(type);
    }
    // Under no lock: this may run a static initializer, which may use a cache.
    V value = compute.apply(type);
    lock.lock();
    try {
      var more = new IdentityHashMap<>(lasting);
      more.putIfAbsent(type, value);
      lasting = more;
    } finally {
      lock.unlock();
    }
    return value;
  }

  private static boolean outlivesSatsuma(@Nullable ClassLoader loader) {
    ClassLoader ancestor = PerClass.class.getClassLoader();
    while (ancestor != loader && ancestor != null) {
      ancestor = ancestor.getParent();
    }
    return ancestor == loader;
  }
}
