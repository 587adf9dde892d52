package dev.satsuma.cache.internal.table;

import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * An entry. Its subclasses add the fields of one feature each, so that an entry pays only for what
 * it uses. Fields are written under the segment's lock unless they say otherwise.
 */
public class Node extends Slot {
  private static final byte WAS_FROZEN = Byte.MIN_VALUE;
  private static final VarHandle VALUE = handle(Node.class, "value", Object.class);

  /**
   * The value or a reference to it; null once the entry has left. {@link References#swap} replaces
   * it without a lock.
   */
  public volatile @Nullable Object value;

  /** The generation of the last use. Readers write it without a lock; a lost write is harmless. */
  public char stamp;

  /** In how many generations it was used, for the adaptive order. Written like {@link #stamp}. */
  public byte uses;

  /** The {@link #queue}, and a bit for {@link #mayBeFrozen}. They share the entry's last byte. */
  private byte state;

  public Node(int hash, Object key) {
    super(hash, key);
  }

  /** Returns which queue of the adaptive order holds the entry. */
  public final byte queue() {
    return (byte) (state & ~WAS_FROZEN);
  }

  public final void setQueue(byte queue) {
    state = (byte) ((state & WAS_FROZEN) | queue);
  }

  /**
   * Returns false if no value that was read before this call is frozen. Asking the value itself
   * would fetch an object that an overwrite has no other use for.
   */
  final boolean mayBeFrozen() {
    return state < 0;
  }

  /** Comes before the first freezing, and is never undone. */
  final void expectFreezing() {
    state |= WAS_FROZEN;
  }

  final boolean compareAndSetValue(Object expected, Object next) {
    return VALUE.compareAndSet(this, expected, next);
  }

  /** Unlocking supplies the full fence. */
  final void setValueRelease(Object next) {
    VALUE.setRelease(this, next);
  }

  /** Marks the entry as gone. */
  public final void clearValueRelease() {
    VALUE.setRelease(this, (Object) null);
  }

  /** Sets the value of an entry that no other thread can see yet. */
  final void setPlainValue(Object first) {
    VALUE.set(this, first);
  }

  /** Returns the hash by which an eviction policy remembers the key once it has left. */
  public int keyHash() {
    return hash;
  }

  public int weight() {
    return 1;
  }

  public void setWeight(int weight) {}

  /** Returns the older neighbour in the eviction order, or null if the entry is not in it. */
  public @Nullable Node older() {
    return null;
  }

  public @Nullable Node newer() {
    return null;
  }

  public void setOlder(@Nullable Node node) {
    throw new UnsupportedOperationException("an entry of an unbounded cache has no order");
  }

  public void setNewer(@Nullable Node node) {
    throw new UnsupportedOperationException("an entry of an unbounded cache has no order");
  }

  /** An entry of a bounded cache. */
  public static class Ordered extends Node {
    private @Nullable Node older;
    private @Nullable Node newer;

    public Ordered(int hash, Object key) {
      super(hash, key);
    }

    @Override
    public final @Nullable Node older() {
      return older;
    }

    @Override
    public final void setOlder(@Nullable Node node) {
      older = node;
    }

    @Override
    public final @Nullable Node newer() {
      return newer;
    }

    @Override
    public final void setNewer(@Nullable Node node) {
      newer = node;
    }
  }

  /** An entry of a cache with a weigher. */
  public static final class Weighted extends Ordered {
    private int weight;

    public Weighted(int hash, Object key) {
      super(hash, key);
    }

    @Override
    public final int weight() {
      return weight;
    }

    @Override
    public final void setWeight(int weight) {
      this.weight = weight;
    }
  }
}
