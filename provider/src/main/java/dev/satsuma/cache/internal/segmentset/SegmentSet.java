package dev.satsuma.cache.internal.segmentset;

import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/** A cache's segments. A hash's low bits choose one. */
public final class SegmentSet<K, V> implements Iterable<Segment<K, V>> {
  private final Segment<K, V>[] segments;
  private final Table<Node>[] tables;

  /** Takes a power of two of empty tables, and makes a segment for each. */
  @SuppressWarnings("unchecked") // The array is private, and holds only segments of these types.
  public SegmentSet(Table<Node>[] tables, SegmentContext<K, V> context) {
    this.tables = tables;
    this.segments = (Segment<K, V>[]) new Segment<?, ?>[tables.length];
    for (int i = 0; i < tables.length; i++) {
      segments[i] = new Segment<>(i, tables[i], context);
    }
  }

  public Segment<K, V> forHash(int hash) {
    return segments[hash & (segments.length - 1)];
  }

  public Segment<K, V> get(int index) {
    return segments[index];
  }

  public int count() {
    return segments.length;
  }

  /**
   * Returns the segments' hash tables, for searching without a lock. A reader that keeps this array
   * stays off the cache lines that writers change.
   */
  public Table<Node>[] tables() {
    return tables.clone();
  }

  /** Returns the number of entries, dead ones included. */
  public long size() {
    return Table.sizeOf(tables);
  }

  /** Returns every entry, weakly consistent, holding a lock for a few of them at a time. */
  public Iterator<Node> nodes() {
    return new NodeIterator();
  }

  @Override
  public Iterator<Segment<K, V>> iterator() {
    return Arrays.asList(segments).iterator();
  }

  private final class NodeIterator implements Iterator<Node> {
    private final List<Node> batch = new ArrayList<>();
    private int taken;
    private int segment;
    private long position;

    @Override
    public boolean hasNext() {
      while (taken == batch.size() && segment < segments.length) {
        batch.clear();
        taken = 0;
        position = segments[segment].scan(position, batch);
        if (position == Table.END) {
          segment++;
          position = 0;
        }
      }
      return taken < batch.size();
    }

    @Override
    public Node next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return batch.get(taken++);
    }
  }
}
