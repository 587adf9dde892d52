package dev.satsuma.cache.internal.table;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How a cache holds its keys and values, and so how it compares them. */
public final class References<K, V> {
  /** How firmly a value is held. */
  public enum Strength {
    STRONG,
    SOFT,
    WEAK
  }

  private final boolean weakKeys;
  private final boolean strongValues;
  private final Strength values;
  private final @Nullable ReferenceQueue<Object> queue;

  public References(boolean weakKeys, Strength values) {
    this.weakKeys = weakKeys;
    this.values = values;
    this.strongValues = values == Strength.STRONG;
    this.queue = weakKeys || !strongValues ? new ReferenceQueue<>() : null;
  }

  /** Returns whether the collector can take neither keys nor values. */
  public boolean areAllStrong() {
    return queue == null;
  }

  public boolean hasWeakKeys() {
    return weakKeys;
  }

  public boolean hasStrongValues() {
    return strongValues;
  }

  /** Returns a hash whose high bits choose the bucket and whose low bits choose the segment. */
  public int hash(Object key) {
    return spread(weakKeys ? System.identityHashCode(key) : key.hashCode());
  }

  /** Returns the {@link #hash} of a key with this hash code. */
  public static int spread(int code) {
    int mixed = (code ^ (code >>> 16)) * 0x9E3779B9;
    return mixed ^ (mixed >>> 16);
  }

  /** Returns an empty map that tells keys apart as the cache does. */
  public Map<K, V> newMap() {
    return weakKeys ? new IdentityHashMap<>() : new LinkedHashMap<>();
  }

  public Set<K> newKeySet() {
    return weakKeys ? Collections.newSetFromMap(new IdentityHashMap<>()) : new LinkedHashSet<>();
  }

  /** Values that the collector may take are compared by identity. */
  public boolean sameValue(Object given, @Nullable V held) {
    return given == held || (strongValues && held != null && given.equals(held));
  }

  /** Gives its value to a node that is not published yet, and weakens its key if keys are weak. */
  public void adopt(Node node, V value) {
    if (weakKeys) {
      node.key = new Weak(node.key, node, queue);
    }
    node.setPlainValue(wrap(node, value));
  }

  public void setValue(Node node, V value) {
    node.setValueRelease(wrap(node, value));
  }

  private Object wrap(Node node, V value) {
    if (strongValues) {
      return value;
    }
    return values == Strength.SOFT ? new Soft(value, node, queue) : new Weak(value, node, queue);
  }

  /**
   * Replaces a strong value without a lock.
   *
   * @return the old value, or null if nothing was done because the entry is frozen or has left
   */
  public @Nullable V swap(Node node, V value) {
    for (Object held; (held = node.value) != null && !isFrozen(node, held); ) {
      if (node.compareAndSetValue(held, value)) {
        return unwrap(node, held);
      }
    }
    return null;
  }

  private static boolean isFrozen(Node node, Object held) {
    return node.mayBeFrozen() && held instanceof Frozen;
  }

  /** Makes {@link #swap} fail until the value is set again or thawed. Needs the segment's lock. */
  public static void freeze(Node node) {
    node.expectFreezing();
    Object held;
    do {
      held = node.value;
    } while (held != null
        && !(held instanceof Frozen)
        && !node.compareAndSetValue(held, new Frozen(held)));
  }

  /** Needs the segment's lock. */
  public static void thaw(Node node) {
    if (node.value instanceof Frozen frozen) {
      node.setValueRelease(frozen.value);
    }
  }

  @SuppressWarnings("unchecked") // Only keys of type K are stored.
  public @Nullable K key(Node node) {
    return (K) (weakKeys ? ((Weak) node.key).get() : node.key);
  }

  public @Nullable V value(Node node) {
    return unwrap(node, node.value);
  }

  /** Like {@link #value}, for a cache whose values are strong. */
  public static @Nullable Object strongValue(Node node) {
    return unfreeze(node, node.value);
  }

  @SuppressWarnings("unchecked") // Only values of type V are stored.
  private @Nullable V unwrap(Node node, @Nullable Object held) {
    return (V) (strongValues || held == null ? unfreeze(node, held) : ((Reference<?>) held).get());
  }

  private static @Nullable Object unfreeze(Node node, @Nullable Object held) {
    return node.mayBeFrozen() && held instanceof Frozen frozen ? frozen.value : held;
  }

  /** Returns an entry whose key or one of whose values has been collected, if there is one. */
  public @Nullable Node pollCollected() {
    return queue != null && queue.poll() instanceof Owned owned ? owned.node() : null;
  }

  static boolean isIdentical(Object held, Object key) {
    return held == key || (held instanceof Weak weak && weak.refersTo(key));
  }

  private record Frozen(Object value) {}

  private interface Owned {
    Node node();
  }

  private static final class Weak extends WeakReference<Object> implements Owned {
    private final Node node;

    Weak(Object referent, Node node, @Nullable ReferenceQueue<Object> queue) {
      super(referent, queue);
      this.node = node;
    }

    @Override
    public Node node() {
      return node;
    }
  }

  private static final class Soft extends SoftReference<Object> implements Owned {
    private final Node node;

    Soft(Object referent, Node node, @Nullable ReferenceQueue<Object> queue) {
      super(referent, queue);
      this.node = node;
    }

    @Override
    public Node node() {
      return node;
    }
  }
}
