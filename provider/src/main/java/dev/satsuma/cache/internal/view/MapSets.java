package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The key, value and entry views of a {@link MapView}. */
final class MapSets {
  private MapSets() {}

  /** The size is an estimate, so no stream may rely on it. */
  private static <T> Spliterator<T> unsized(Iterator<T> iterator, int traits) {
    return Spliterators.spliteratorUnknownSize(
        iterator, Spliterator.CONCURRENT | Spliterator.NONNULL | traits);
  }

  private abstract static class View<K, V, T> extends AbstractSet<T> {
    final MapView<K, V> map;

    View(MapView<K, V> map) {
      this.map = map;
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public Spliterator<T> spliterator() {
      return unsized(iterator(), Spliterator.DISTINCT);
    }
  }

  static final class Keys<K, V> extends View<K, V, K> {
    Keys(MapView<K, V> map) {
      super(map);
    }

    @Override
    public Iterator<K> iterator() {
      return map.iterator(Map.Entry::getKey);
    }

    @Override
    public boolean contains(@Nullable Object key) {
      return map.containsKey(key);
    }

    @Override
    public boolean remove(@Nullable Object key) {
      return map.remove(key) != null;
    }

    /** Asks for each key, present or not, so that its load is discarded too. */
    @Override
    public boolean removeAll(Collection<?> keys) {
      boolean removed = false;
      for (Object key : keys) {
        removed |= remove(key);
      }
      return removed;
    }
  }

  static final class Mappings<K, V> extends View<K, V, Map.Entry<K, V>> {
    Mappings(MapView<K, V> map) {
      super(map);
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
      return map.iterator(entry -> new WriteThrough<>(map, entry));
    }

    @Override
    public boolean contains(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry
          && map.contains(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean remove(@Nullable Object other) {
      return other instanceof Map.Entry<?, ?> entry && map.remove(entry.getKey(), entry.getValue());
    }

    @Override
    public boolean removeIf(Predicate<? super Map.Entry<K, V>> test) {
      return map.removeIf(requireNonNull(test, "test"));
    }
  }

  static final class Values<K, V> extends AbstractCollection<V> {
    private final MapView<K, V> map;

    Values(MapView<K, V> map) {
      this.map = map;
    }

    @Override
    public int size() {
      return map.size();
    }

    @Override
    public void clear() {
      map.clear();
    }

    @Override
    public Iterator<V> iterator() {
      return map.iterator(Map.Entry::getValue);
    }

    @Override
    public Spliterator<V> spliterator() {
      return unsized(iterator(), 0);
    }

    @Override
    public boolean contains(@Nullable Object value) {
      return map.containsValue(value);
    }

    @Override
    public boolean removeIf(Predicate<? super V> test) {
      requireNonNull(test, "test");
      return map.removeIf(entry -> test.test(entry.getValue()));
    }
  }

  @SuppressWarnings("serial") // Tied to a live cache, so never serialized.
  private static final class WriteThrough<K, V> extends AbstractMap.SimpleEntry<K, V> {
    private final MapView<K, V> map;

    WriteThrough(MapView<K, V> map, Map.Entry<K, V> entry) {
      super(entry);
      this.map = map;
    }

    @Override
    public V setValue(V value) {
      map.put(getKey(), value);
      return super.setValue(value);
    }
  }
}
