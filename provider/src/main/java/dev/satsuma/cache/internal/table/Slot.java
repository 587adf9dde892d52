package dev.satsuma.cache.internal.table;

import org.jspecify.annotations.Nullable;

/** Whatever a {@link Table} holds under a key: an entry, a claim or a mailbox. */
public abstract class Slot {
  /** Kept so that a slot can be found and removed even if its key is mutated or collected. */
  public final int hash;

  /** The key or, for an entry with a weak key, the reference to it. Set before publication. */
  Object key;

  volatile @Nullable Slot next;

  protected Slot(int hash, Object key) {
    this.hash = hash;
    this.key = key;
  }
}
