package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Node;
import java.util.Collections;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** Walks a snapshot of one segment's keys at a time, and looks each value up as it gets there. */
final class Entries<K, V> implements Iterator<Map.Entry<K, V>> {
  private final Engine<K, V> engine;
  private final Iterator<Segment<K, V>> segments;
  private Iterator<Node> nodes = Collections.emptyIterator();
  private Map.@Nullable Entry<K, V> ahead;

  Entries(Engine<K, V> engine) {
    this.engine = engine;
    this.segments = engine.segments.iterator();
  }

  @Override
  public boolean hasNext() {
    while (ahead == null && (nodes.hasNext() || segments.hasNext())) {
      if (nodes.hasNext()) {
        K key = engine.references.key(nodes.next());
        V value = key == null ? null : engine.peek(key);
        ahead = key == null || value == null ? null : Map.entry(key, value);
      } else {
        nodes = segments.next().snapshot().iterator();
      }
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
