package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** One segment's entries in the order of their eviction. Used under the segment's lock. */
public interface EvictionOrder {
  /** The order of an unbounded cache. */
  EvictionOrder NONE =
      new EvictionOrder() {
        @Override
        public void add(Node node) {}

        @Override
        public void remove(Node node) {}

        @Override
        public @Nullable Node victim() {
          return null;
        }

        @Override
        public void forEach(ObjLongConsumer<Node> action) {}
      };

  /** Takes in an entry that is in no order. Its weight stays the same until it is removed. */
  void add(Node node);

  /** Takes out an entry that is in this order. */
  void remove(Node node);

  /**
   * Returns the entry that should go next, without removing it. An entry that has just been added
   * comes after all others.
   */
  @Nullable Node victim();

  /** Says that the last victim is being evicted. */
  default void evicting(Node node) {}

  /**
   * Visits each entry with a rank that is higher the longer the policy would keep it. Entries of
   * equal rank come in the order of their eviction.
   */
  void forEach(ObjLongConsumer<Node> action);
}
