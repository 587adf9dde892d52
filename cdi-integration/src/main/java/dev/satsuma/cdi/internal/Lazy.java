package dev.satsuma.cdi.internal;

import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value computed once, on first use. A failure is not remembered. */
public final class Lazy<T> {
  // Not a monitor: the supplier is application code, and would pin a virtual thread.
  private final ReentrantLock lock = new ReentrantLock();
  private final Supplier<T> supplier;
  private volatile @Nullable T value;

  public Lazy(Supplier<T> supplier) {
    this.supplier = supplier;
  }

  public T get() {
    T known = value;
    return known != null ? known : compute();
  }

  private T compute() {
    lock.lock();
    try {
      T known = value;
      if (known == null) {
        known = supplier.get();
        value = known;
      }
      return known;
    } finally {
      lock.unlock();
    }
  }
}
