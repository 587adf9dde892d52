package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.internal.table.Node;

/**
 * An entry of a simulation: a key's hash, with no key or value. It is a node so that the real
 * eviction orders can hold it, and it is used again for another key once it has left.
 */
final class MiniEntry extends Node.Ordered {
  private int keyHash;
  private int weight;

  long deadline;

  /** By how much reads may still extend the deadline. Negative if they do not move it at all. */
  float slack;

  /** The real cache has missed the key, so the next write only supplies what it lacked. */
  boolean awaitsLoad;

  /** The real cache has kept the key through an invalidation by test. */
  boolean spared;

  MiniEntry(int serial) {
    super(Sample.rank(serial), MiniEntry.class);
  }

  /** Makes this a new entry, of which no eviction order knows anything. */
  void reset(int newKeyHash) {
    keyHash = newKeyHash;
    uses = 0;
    setQueue((byte) 0);
    awaitsLoad = false;
    spared = false;
  }

  @Override
  public int keyHash() {
    return keyHash;
  }

  @Override
  public int weight() {
    return weight;
  }

  @Override
  public void setWeight(int weight) {
    this.weight = weight;
  }
}
