package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.TimedNode;
import org.jspecify.annotations.Nullable;

/**
 * Overwrites without the segment's lock, where nothing but the value changes: there is no deadline,
 * weight, reference or notice.
 *
 * <p>Code under the lock that relies on an entry's value, or claims its key, freezes the entry
 * first, which sends writers to the lock. Thawing is optional: the next write does it.
 */
final class Swaps<K, V> {
  private final Engine<K, V> engine;
  private final boolean allowed;

  /** Entries are still frozen once this is off, as a swap may be under way. */
  private volatile boolean open;

  Swaps(Engine<K, V> engine, EngineOptions<K, V> options) {
    this.engine = engine;
    this.allowed =
        options.weigher == null
            && options.values == References.Strength.STRONG
            && options.refreshAfterWrite == Lifetimes.FOREVER
            && !engine.deadlines.expires()
            && !options.observer.wants(RemovalCause.REPLACED);
    this.open = allowed;
  }

  /** Sends every later write to the lock, for good. */
  void stop() {
    open = false;
  }

  /** Returns the value that was there, or null if the write is still to be done. */
  @Nullable V tryWrite(int hash, K key, V value, Condition condition) {
    // A bulk load must hear of a write before it can store the key.
    Node node = open && engine.watches.size() == 0 ? engine.find(hash, key) : null;
    if (node == null || node instanceof TimedNode) {
      return null;
    }
    V old =
        condition == Condition.IF_ABSENT
            ? engine.references.value(node)
            : engine.references.swap(node, value);
    if (old != null) {
      if (condition != Condition.IF_ABSENT) {
        engine.watches.written(hash);
      }
      engine.recency.recordUse(node);
      engine.janitor.tidy();
    }
    return old;
  }

  void freezeLocked(@Nullable Node node) {
    if (allowed && node != null && !(node instanceof TimedNode)) {
      References.freeze(node);
    }
  }
}
