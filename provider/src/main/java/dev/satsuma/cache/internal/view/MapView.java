package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.operation.ReadMode;
import dev.satsuma.cache.internal.operation.Reader;
import dev.satsuma.cache.internal.operation.Writer;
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
  private final Reader<K, V> reader;
  private final Writer<K, V> writer;
  private final StatsCounter stats;

  MapView(Engine<K, V> engine, StatsCounter stats) {
    this.engine = engine;
    this.reader = engine.reader();
    this.writer = engine.writer();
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
    return key == null ? null : reader.get(key);
  }

  @Override
  public boolean containsKey(@Nullable Object key) {
    return key != null && reader.peek(key) != null;
  }

  boolean contains(@Nullable Object key, @Nullable Object value) {
    return key != null && value != null && engine.references().sameValue(value, reader.peek(key));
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
    V present = reader.getForWrite(requireNonNull(key, "key"));
    return present != null ? present : write(key, value, Condition.IF_ABSENT);
  }

  @Override
  public @Nullable V replace(K key, V value) {
    return write(key, value, Condition.IF_PRESENT);
  }

  private @Nullable V write(K key, V value, Condition condition) {
    return writer.write(
        requireNonNull(key, "key"), requireNonNull(value, "value"), condition, Lifetimes.BY_RULE);
  }

  @Override
  @CanIgnoreReturnValue
  public @Nullable V remove(@Nullable Object key) {
    return key == null ? null : writer.write(asKey(key), null, Condition.ALWAYS, Lifetimes.BY_RULE);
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
    reader.getForWrite(key);
    return false;
  }

  private boolean swap(K key, Object expected, @Nullable V replacement) {
    if (!contains(key, expected)) {
      return false;
    }
    try (ExclusiveClaim<K, V> claim = engine.claims().claim(key)) {
      boolean matches = engine.references().sameValue(expected, claim.value());
      if (matches) {
        commit(claim, replacement);
      }
      return matches;
    }
  }

  private void commit(ExclusiveClaim<K, V> claim, @Nullable V value) {
    if (value == null) {
      claim.remove();
    } else {
      claim.set(value, Lifetimes.BY_RULE);
    }
    claim.commit();
  }

  @Override
  public @Nullable V compute(
      K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    try (ExclusiveClaim<K, V> claim = engine.claims().claimToCompute(requireNonNull(key, "key"))) {
      V value = function.apply(key, claim.value());
      commit(claim, value);
      return value;
    }
  }

  @Override
  public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    V present = reader.get(requireNonNull(key, "key"), ReadMode.NO_REFRESH);
    if (present != null) {
      return present;
    }
    try (ExclusiveClaim<K, V> claim = engine.claims().claimAfterLoad(key)) {
      V value = claim.value();
      if (value != null) {
        claim.touch();
        claim.commit();
        return value;
      }
      long start = stats.startLoad();
      try {
        value = function.apply(key);
      } finally {
        stats.loaded(start, value);
      }
      if (value != null) {
        commit(claim, value);
      }
      return value;
    }
  }

  @Override
  public @Nullable V computeIfPresent(
      K key, BiFunction<? super K, ? super V, ? extends @Nullable V> function) {
    requireNonNull(function, "function");
    try (ExclusiveClaim<K, V> claim = engine.claims().claimToCompute(requireNonNull(key, "key"))) {
      V old = claim.value();
      if (old == null) {
        return null;
      }
      V value = function.apply(key, old);
      commit(claim, value);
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
    engine.invalidator().invalidateAll();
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
    Iterator<Map.Entry<K, V>> entries = reader.entries();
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
    for (Iterator<Map.Entry<K, V>> entries = reader.entries(); entries.hasNext(); ) {
      Map.Entry<K, V> entry = entries.next();
      removed |= test.test(entry) && remove(entry.getKey(), entry.getValue());
    }
    return removed;
  }
}
