package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.segment.Engine;
import java.util.AbstractMap;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An engine as a map. Queries answer a null as they would an absent key or value. */
final class MapView<K, V> extends AbstractMap<K, V> implements ConcurrentMap<K, V> {
  private final Engine<K, V> engine;
  private final StatsCounter stats;

  MapView(Engine<K, V> engine, StatsCounter stats) {
    this.engine = engine;
    this.stats = stats;
  }

  @SuppressWarnings("unchecked") // Such a key is only looked up, never stored.
  K asKey(Object key) {
    return (K) key;
  }

  @Override
  public int size() {
    return (int) Math.min(Integer.MAX_VALUE, engine.size());
  }

  @Override
  public @Nullable V get(@Nullable Object key) {
    return key == null ? null : engine.get(key);
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return key != null && engine.peek(key) != null;
  }

  boolean contains(@Nullable Object key, @Nullable Object value) {
    return key != null && value != null && engine.references().sameValue(value, engine.peek(key));
  }

  @Override
  public boolean containsValue(@Nullable Object value) {
    return value != null
        && values().stream().anyMatch(held -> engine.references().sameValue(value, held));
  }

  @Override
  @CanIgnoreReturnValue
  public @Nullable V put(K key, V value) {
    return write(key, value, Condition.ALWAYS);
  }

  @Override
  public @Nullable V putIfAbsent(K key, V value) {
    requireNonNull(value, "value");
    V present = engine.touch(requireNonNull(key, "key"));
    return present != null ? present : write(key, value, Condition.IF_ABSENT);
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return write(key, value, Condition.IF_PRESENT);
  }

  private @Nullable V write(K key, V value, Condition condition) {
    return engine.write(
        requireNonNull(key, "key"), requireNonNull(value, "value"), condition, Lifetimes.BY_RULE);
  }

  @Override
  @CanIgnoreReturnValue
  public @Nullable V remove(@Nullable Object key) {
    return key == null ? null : engine.write(asKey(key), null, Condition.ALWAYS, Lifetimes.BY_RULE);
  }

  @Override
  public boolean remove(@Nullable Object key, @Nullable Object value) {
    return key != null && value != null && swap(asKey(key), value, null);
  }

  @Override
  public boolean replace(K key, @Nullable V oldValue, V newValue) {
    requireNonNull(key, "key");
    requireNonNull(newValue, "newValue");
    if (oldValue != null && swap(key, oldValue, newValue)) {
      return true;
    }
    // A failed replacement is a use of the entry.
    engine.touch(key);
    return false;
  }

  private boolean swap(K key, Object expected, @Nullable V replacement) {
    if (!contains(key, expected)) {
      return false;
    }
    try (Hold<K, V> hold = engine.holds().hold(key)) {
      boolean matches = engine.references().sameValue(expected, hold.value());
      if (matches) {
        commit(hold, replacement);
      }
      return matches;
    }
  }

  private void commit(Hold<K, V> hold, @Nullable V value) {
    if (value == null) {
      hold.remove();
    } else {
      hold.set(value, Lifetimes.BY_RULE);
    }
    hold.commit();
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    try (Hold<K, V> hold = engine.holds().holdToCompute(requireNonNull(key, "key"))) {
      V value = function.apply(key, hold.value());
      commit(hold, value);
      return value;
    }
  }

  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V present = engine.touch(requireNonNull(key, "key"));
    if (present != null) {
      return present;
    }
    try (Hold<K, V> hold = engine.holds().holdAfterLoad(key)) {
      V value = hold.value();
      if (value != null) {
        hold.touch();
        hold.commit();
        return value;
      }
      long start = stats.startLoad();
      try {
        value = function.apply(key);
      } finally {
        stats.loaded(start, value != null);
      }
      if (value != null) {
        commit(hold, value);
      }
      return value;
    }
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    try (Hold<K, V> hold = engine.holds().holdToCompute(requireNonNull(key, "key"))) {
      V old = hold.value();
      if (old == null) {
        return null;
      }
      V value = function.apply(key, old);
      commit(hold, value);
      return value;
    }
  }

  @Override
  public @Nullable V merge(
      K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    requireNonNull(value, "value");
    requireNonNull(function, "function");
    return compute(key, (k, old) -> old == null ? value : function.apply(old, value));
  }

  @Override
  public void clear() {
    engine.clear();
  }

  @Override
  public Set<K> keySet() {
    return new MapSets.Keys<>(this);
  }

  @Override
  public Collection<V> values() {
    return new MapSets.Values<>(this);
  }

  @Override
  public Set<Map.Entry<K, V>> entrySet() {
    return new MapSets.Mappings<>(this);
  }

  /** Returns an iterator over a part of each entry, whose {@code remove} removes the key. */
  <T> Iterator<T> iterator(Function<Map.Entry<K, V>, T> part) {
    Iterator<Map.Entry<K, V>> entries = engine.entries();
    return new Iterator<>() {
      private @Nullable K last;

      @Override
      public boolean hasNext() {
        return entries.hasNext();
      }

      @Override
      public T next() {
        Map.Entry<K, V> entry = entries.next();
        last = entry.getKey();
        return part.apply(entry);
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("remove() must follow next()");
        }
        MapView.this.remove(last);
        last = null;
      }
    };
  }

  /** Removes each entry that passes the test, unless its value has changed since. */
  boolean removeIf(Predicate<? super Map.Entry<K, V>> test) {
    boolean removed = false;
    for (Iterator<Map.Entry<K, V>> entries = engine.entries(); entries.hasNext(); ) {
      Map.Entry<K, V> entry = entries.next();
      removed |= test.test(entry) && remove(entry.getKey(), entry.getValue());
    }
    return removed;
  }
}
