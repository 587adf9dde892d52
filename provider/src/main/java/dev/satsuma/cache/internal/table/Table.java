package dev.satsuma.cache.internal.table;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A chained hash table for one writer at a time and any number of lock-free readers.
 *
 * <p>A new slot goes to the end of its chain, because the keys that have stayed longest are the
 * likeliest to be read. Slots beyond {@link #LONGEST_CHAIN} go to a search tree, which bounds the
 * cost of colliding keys.
 *
 * <p>Buckets are chosen by the hash's high bits, so doubling the table splits each chain between
 * two neighbouring buckets. The new array is published while the two still share the chain, and
 * their slots are then separated one link at a time. Every key can be reached after each step, but
 * a step may take the way from under a reader, who looks again if it missed and there has been one.
 */
public final class Table<S extends Slot> {
  /** The position at which a {@link #scan} is over. */
  public static final long END = 1L << 32;

  private static final int SCAN_BUCKETS = 64;
  private static final VarHandle BUCKET = MethodHandles.arrayElementVarHandle(Slot[].class);
  private static final int LONGEST_CHAIN = 8;
  private static final int MOST_BUCKETS = 1 << 30;

  private final boolean byIdentity;
  private volatile @Nullable Slot[] buckets;
  private volatile @Nullable Overflow overflow;

  /** Counts the links that growth has changed. It is raised before each change. */
  private volatile int relinks;

  /** Apart from the fields above, so that a write does not take their cache line from readers. */
  private final int[] count = new int[2 * COUNT];

  private static final int COUNT = 14;

  public Table(int expected, boolean byIdentity) {
    this.byIdentity = byIdentity;
    long needed = Math.min(MOST_BUCKETS, Math.max(2, expected * 4L / 3));
    this.buckets = new Slot[Integer.highestOneBit((int) needed - 1) << 1];
  }

  /** Exact under the writer's lock, and an estimate without it. */
  public int size() {
    return count[COUNT];
  }

  /** Returns an estimate of the number of slots in several tables. */
  public static long sizeOf(Table<?>[] tables) {
    long size = 0;
    for (Table<?> table : tables) {
      size += table.size();
    }
    return size;
  }

  @SuppressWarnings("unchecked") // Only slots of type S are added.
  public @Nullable S find(int hash, Object key) {
    while (true) {
      int relinksBefore = relinks;
      @Nullable Slot[] array = buckets;
      for (Slot slot = head(array, index(hash, array)); slot != null; slot = slot.next) {
        if (slot.hash == hash) {
          Object held = slot.key;
          if (held == key || (byIdentity ? References.isIdentical(held, key) : key.equals(held))) {
            return (S) slot;
          }
        }
      }
      if (relinks == relinksBefore) {
        Overflow tree = overflow;
        return tree == null ? null : (S) tree.find(hash, key);
      }
    }
  }

  /** Adds a slot whose key is absent. If the key's {@code compareTo} throws, nothing changes. */
  public void add(S slot) {
    @Nullable Slot[] array = buckets;
    if (size() >= array.length - (array.length >>> 2) && array.length < MOST_BUCKETS) {
      array = grow(array);
    }
    int index = index(slot.hash, array);
    Slot last = null;
    int length = 0;
    for (Slot other = array[index]; other != null; other = other.next) {
      last = other;
      length++;
    }
    if (length >= LONGEST_CHAIN && !byIdentity) {
      overflow = Overflow.with(overflow, slot);
    } else {
      link(array, index, last, slot);
    }
    count[COUNT]++;
  }

  /** Removes a slot that is in the table. It keeps its link, for readers that are passing. */
  public void remove(S slot) {
    if (!relink(slot, slot.next)) {
      overflow = requireNonNull(overflow).replacing(slot, null);
    }
    count[COUNT]--;
  }

  /** Puts a slot in the place of one with the same key, so that readers always find one of them. */
  public void replace(S old, S slot) {
    slot.setNextRelease(old.next);
    if (!relink(old, slot)) {
      overflow = requireNonNull(overflow).replacing(old, slot);
    }
  }

  /** Returns the slots. The caller holds the writer's lock. */
  @SuppressWarnings("unchecked") // Only slots of type S are added.
  public List<S> snapshot() {
    List<S> slots = new ArrayList<>(size());
    if (size() > 0) {
      for (Slot head : buckets) {
        for (Slot slot = head; slot != null; slot = slot.next) {
          slots.add((S) slot);
        }
      }
      Overflow.forEach(overflow, Integer.MIN_VALUE, Integer.MAX_VALUE, slot -> slots.add((S) slot));
    }
    return slots;
  }

  /**
   * Adds the slots of the next range of hashes to {@code out}. The caller holds the writer's lock,
   * but need not keep it between calls: a position is a hash, which a resize does not move.
   *
   * @param position zero, or what the last call returned
   * @return where to go on, or {@link #END}
   */
  @SuppressWarnings("unchecked") // Only slots of type S are added.
  public long scan(long position, List<S> out) {
    if (size() == 0) {
      return END;
    }
    @Nullable Slot[] array = buckets;
    int index = index((int) position, array);
    // The overflow tree orders hashes as signed numbers, so one step stays on one side of zero.
    int half = array.length / 2;
    int limit = Math.min(index + SCAN_BUCKETS, index < half ? half : array.length);
    for (; index < limit; index++) {
      for (Slot slot = array[index]; slot != null; slot = slot.next) {
        out.add((S) slot);
      }
    }
    long next = END / array.length * limit;
    Overflow.forEach(overflow, (int) position, (int) (next - 1), slot -> out.add((S) slot));
    return next;
  }

  private boolean relink(Slot old, @Nullable Slot successor) {
    @Nullable Slot[] array = buckets;
    int index = index(old.hash, array);
    Slot before = null;
    for (Slot slot = array[index]; slot != null; before = slot, slot = slot.next) {
      if (slot == old) {
        link(array, index, before, successor);
        return true;
      }
    }
    return false;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // There is one writer.
  private @Nullable Slot[] grow(@Nullable Slot[] old) {
    @Nullable Slot[] array = new Slot[old.length * 2];
    for (Slot head : old) {
      for (Slot slot = head; slot != null; slot = slot.next) {
        int index = index(slot.hash, array);
        if (array[index] == null) {
          array[index] = slot;
        }
      }
    }
    buckets = array;
    // This calls nothing that the loop above has not, so a stack overflow cannot leave it half
    // done.
    for (Slot head : old) {
      for (Slot slot = head, next; slot != null; slot = next) {
        next = slot.next;
        Slot inSameBucket = next;
        while (inSameBucket != null && index(inSameBucket.hash, array) != index(slot.hash, array)) {
          inSameBucket = inSameBucket.next;
        }
        if (inSameBucket != next) {
          relinks++;
          slot.next = inSameBucket;
        }
      }
    }
    return array;
  }

  private static void link(
      @Nullable Slot[] array, int index, @Nullable Slot before, @Nullable Slot slot) {
    if (before == null) {
      BUCKET.setRelease(array, index, slot);
    } else {
      before.setNextRelease(slot);
    }
  }

  private static @Nullable Slot head(@Nullable Slot[] array, int index) {
    return (Slot) BUCKET.getAcquire(array, index);
  }

  private static int index(int hash, @Nullable Slot[] array) {
    return (int) ((Integer.toUnsignedLong(hash) * array.length) >>> 32);
  }
}
