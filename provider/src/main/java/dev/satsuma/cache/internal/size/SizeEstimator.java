package dev.satsuma.cache.internal.size;

import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that objects take, with all that they refer to. It needs no agent, {@code
 * Unsafe} or opened JDK package.
 *
 * <p>Each class gets a {@link Plan} once. An application's objects are read through their fields,
 * and never through their methods. The JDK's fields cannot be read, so its classes are modelled
 * from what their own methods tell: see {@link JdkValues} and {@link JdkCollections}.
 */
public final class SizeEstimator {
  /** The most objects that one estimate visits. After half of them, it samples collections. */
  public static final int VISIT_LIMIT = 200_000;

  /**
   * What a cache spends on an entry: a node and its table slots. This is right for a cache with
   * either a lifetime or adaptive eviction, and 24 bytes off for one with both or neither.
   */
  private static final long ENTRY_BYTES = Layout.object(5, 40) + 2L * Layout.REFERENCE;

  private SizeEstimator() {}

  /** Returns the bytes of an object and of all that it refers to. */
  public static long sizeOf(@Nullable Object object) {
    Traversal traversal = new Traversal();
    traversal.visitRoot(object);
    return traversal.bytes();
  }

  /** The weigher of a cache bounded in bytes. What the key and value share is counted once. */
  public static int weigh(Object key, Object value) {
    Traversal traversal = new Traversal();
    traversal.visitRoot(key);
    traversal.visitRoot(value);
    return (int) Math.min(Integer.MAX_VALUE, ENTRY_BYTES + traversal.bytes());
  }
}
