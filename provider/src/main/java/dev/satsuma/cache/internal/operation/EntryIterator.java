package dev.satsuma.cache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Walks a cache's keys, and looks each value up as it gets there. */
final class EntryIterator<K, V> implements Iterator<Map.Entry<K, V>> {
  private final Iterator<Node> nodes;
  private final References<K, V> references;
  private final Function<K, @Nullable V> lookUp;
  private Map.@Nullable Entry<K, V> ahead;

  EntryIterator(
      Iterator<Node> nodes, References<K, V> references, Function<K, @Nullable V> lookUp) {
    this.nodes = nodes;
    this.references = references;
    this.lookUp = lookUp;
  }

  @Override
  public boolean hasNext() {
    while (ahead == null && nodes.hasNext()) {
      K key = references.key(nodes.next());
      V value = key == null ? null : lookUp.apply(key);
      ahead = key == null || value == null ? null : Map.entry(key, value);
    }
    return ahead != null;
  }

  @Override
  public Map.Entry<K, V> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    Map.Entry<K, V> entry = requireNonNull(ahead);
    ahead = null;
    return entry;
  }
}
