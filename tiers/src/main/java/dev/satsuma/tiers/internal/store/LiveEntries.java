package dev.satsuma.tiers.internal.store;

import static java.util.Objects.requireNonNull;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Goes through some keys, and gives an element for each that has a value when its turn comes. */
final class LiveEntries<K, V, E> implements Iterator<E> {
  private final Iterator<K> keys;
  private final Function<K, @Nullable V> lookUp;
  private final BiFunction<K, V, E> element;
  private @Nullable E ahead;

  LiveEntries(Iterator<K> keys, Function<K, @Nullable V> lookUp, BiFunction<K, V, E> element) {
    this.keys = keys;
    this.lookUp = lookUp;
    this.element = element;
  }

  @Override
  public boolean hasNext() {
    while (ahead == null && keys.hasNext()) {
      K key = keys.next();
      V value = lookUp.apply(key);
      ahead = value == null ? null : element.apply(key, value);
    }
    return ahead != null;
  }

  @Override
  public E next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    E next = requireNonNull(ahead);
    ahead = null;
    return next;
  }
}
