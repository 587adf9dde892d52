package dev.satsuma.cache.internal;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** An expiry rule. Each method returns nanoseconds from now, {@link #FOREVER} or {@link #KEEP}. */
public interface Lifetimes<K, V> {
  long FOREVER = Long.MAX_VALUE;

  /** Leaves the deadline as it is. Never the answer on creation. */
  long KEEP = -1;

  /** In place of a lifetime given by the caller: ask the cache's rule. */
  long BY_RULE = -2;

  long onCreate(K key, V value);

  long onUpdate(K key, V value);

  long onRead(K key, V value);

  /** Returns the rule of a cache without expiry. */
  static <K, V> Fixed<K, V> eternal() {
    return new Fixed<>(FOREVER, FOREVER, KEEP);
  }

  /** Returns a duration's nanoseconds, held between zero and {@link #FOREVER}. */
  static long nanos(Duration duration) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(duration));
  }

  /** A rule that runs no user code, so that a write need not claim its key to apply it. */
  record Fixed<K, V>(long create, long update, long read) implements Lifetimes<K, V> {
    @Override
    public long onCreate(K key, V value) {
      return create;
    }

    @Override
    public long onUpdate(K key, V value) {
      return update;
    }

    @Override
    public long onRead(K key, V value) {
      return read;
    }
  }
}
