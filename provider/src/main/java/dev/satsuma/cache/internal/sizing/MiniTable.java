package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.internal.Lifetimes;
import java.util.Arrays;

/**
 * A simulation's entries. An entry is a number, which indexes an array for each of its fields, so
 * it takes a few bytes and no allocation. The arrays grow as they are needed.
 */
final class MiniTable {
  static final int NONE = -1;

  /** What is known of an entry, beside its weight and deadline. */
  enum Mark {
    NONE,
    /** The real cache has missed the key, so the next write only supplies what it lacked. */
    AWAITS_LOAD,
    /** The real cache has kept the key through an invalidation by test. */
    SPARED,
    /** The number belongs to no key. */
    FREE
  }

  private static final Mark[] MARKS = Mark.values();
  private static final int FIRST_CAPACITY = 16;

  /** Each entry's number plus one, placed by its hash with linear probing. At most half full. */
  private char[] index = new char[2 * FIRST_CAPACITY];

  /** For a free number, this has the next free one. */
  private int[] hashes = new int[FIRST_CAPACITY];

  private int[] weights = new int[FIRST_CAPACITY];
  private byte[] marks = new byte[FIRST_CAPACITY];

  /** These two are empty until an entry has a deadline. */
  private long[] deadlines = {};

  private float[] slacks = {};

  private int firstFree = NONE;
  private int numbers;
  private int size;

  int size() {
    return size;
  }

  /** Returns one more than the highest number that an entry has had. */
  int numbers() {
    return numbers;
  }

  /** Returns the entry with this hash, or {@link #NONE}. */
  int find(int hash) {
    return index[search(hash)] - 1;
  }

  /** Returns an entry for a hash that has none. The caller sets its weight and deadline. */
  int add(int hash) {
    int entry = firstFree;
    if (entry != NONE) {
      firstFree = hashes[entry];
    } else {
      if (numbers == hashes.length) {
        grow();
      }
      entry = numbers++;
    }
    hashes[entry] = hash;
    setMark(entry, Mark.NONE);
    index[search(hash)] = (char) (entry + 1);
    size++;
    return entry;
  }

  void remove(int entry) {
    int mask = index.length - 1;
    int gap = search(hashes[entry]);
    for (int i = (gap + 1) & mask; index[i] != 0; i = (i + 1) & mask) {
      // An entry whose search passes the gap must fill it, or the search would end there.
      if (((i - home(hashes[index[i] - 1])) & mask) >= ((i - gap) & mask)) {
        index[gap] = index[i];
        gap = i;
      }
    }
    index[gap] = 0;
    setMark(entry, Mark.FREE);
    hashes[entry] = firstFree;
    firstFree = entry;
    size--;
  }

  int hash(int entry) {
    return hashes[entry];
  }

  int weight(int entry) {
    return weights[entry];
  }

  void setWeight(int entry, int weight) {
    weights[entry] = weight;
  }

  Mark mark(int entry) {
    return MARKS[marks[entry]];
  }

  @SuppressWarnings("EnumOrdinal") // The number never leaves this class.
  void setMark(int entry, Mark mark) {
    marks[entry] = (byte) mark.ordinal();
  }

  long deadline(int entry) {
    return deadlines.length == 0 ? Lifetimes.FOREVER : deadlines[entry];
  }

  /** Returns by how much reads may extend the deadline; negative if they do not move it at all. */
  float slack(int entry) {
    return slacks.length == 0 ? 0 : slacks[entry];
  }

  void setDeadline(int entry, long deadline, float slack) {
    if (deadlines.length == 0) {
      if (deadline == Lifetimes.FOREVER && slack == 0) {
        return;
      }
      deadlines = new long[hashes.length];
      slacks = new float[hashes.length];
      Arrays.fill(deadlines, Lifetimes.FOREVER);
    }
    deadlines[entry] = deadline;
    slacks[entry] = slack;
  }

  /** Returns the place in the index that has the hash, or else the empty one where it belongs. */
  private int search(int hash) {
    int i = home(hash);
    while (index[i] != 0 && hashes[index[i] - 1] != hash) {
      i = (i + 1) & (index.length - 1);
    }
    return i;
  }

  private int home(int hash) {
    return Sample.slot(hash, Integer.numberOfTrailingZeros(index.length));
  }

  /** Doubles the arrays. No number is free. */
  private void grow() {
    int capacity = 2 * hashes.length;
    hashes = Arrays.copyOf(hashes, capacity);
    weights = Arrays.copyOf(weights, capacity);
    marks = Arrays.copyOf(marks, capacity);
    if (deadlines.length > 0) {
      deadlines = Arrays.copyOf(deadlines, capacity);
      slacks = Arrays.copyOf(slacks, capacity);
    }
    index = new char[2 * capacity];
    for (int entry = 0; entry < numbers; entry++) {
      index[search(hashes[entry])] = (char) (entry + 1);
    }
  }
}
