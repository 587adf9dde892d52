package dev.satsuma.cache.internal.sizing;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;

/** A ring of events, which any thread may add to without waiting, and one at a time takes from. */
final class EventBuffer {
  static final int CAPACITY = 256;

  /** The words of an event. The header is written last, and is 0 in a free place. */
  private static final int HEADER = 0;

  private static final int WEIGHT = 1;
  private static final int TIME = 2;
  private static final int LIFETIME = 3;
  private static final int WORDS = 4;

  /** A header has the hash in its upper half, and these flags above the kind in its lower. */
  private static final int PRESENT = 1 << 9;

  private static final int GIVEN = 1 << 8;
  private static final Event.Kind[] KINDS = Event.Kind.values();
  private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

  private final long[] words = new long[CAPACITY * WORDS];
  private final AtomicLong added = new AtomicLong();
  private final AtomicLong taken = new AtomicLong();

  int size() {
    long first = taken.get();
    return (int) (added.get() - first);
  }

  /** Adds an event, or returns false if there is no room. */
  @SuppressWarnings("EnumOrdinal") // The number never leaves this class.
  boolean offer(Event.Kind kind, int hash, int weight, long time, long lifetime, boolean given) {
    long header = (long) hash << Integer.SIZE | PRESENT | (given ? GIVEN : 0) | kind.ordinal();
    long serial;
    int start;
    do {
      serial = added.get();
      start = start(serial);
      if (serial - taken.get() >= CAPACITY) {
        return false;
      }
    } while (!added.compareAndSet(serial, serial + 1));
    words[start + WEIGHT] = weight;
    words[start + TIME] = time;
    words[start + LIFETIME] = lifetime;
    try {
      WORD.setRelease(words, start + HEADER, header);
    } catch (StackOverflowError e) {
      // A place that stayed incomplete would hold up every later event. This store needs no call.
      words[start + HEADER] = header;
    }
    return true;
  }

  /** Moves the oldest event into the given one, or returns false if it is not complete yet. */
  boolean poll(Event into) {
    long serial = taken.getPlain();
    int start = start(serial);
    long header = (long) WORD.getAcquire(words, start + HEADER);
    if (header == 0) {
      return false;
    }
    into.kind = KINDS[(byte) header];
    into.given = (header & GIVEN) != 0;
    into.hash = (int) (header >>> Integer.SIZE);
    into.weight = (int) words[start + WEIGHT];
    into.time = words[start + TIME];
    into.lifetime = words[start + LIFETIME];
    words[start + HEADER] = 0;
    taken.setRelease(serial + 1);
    return true;
  }

  private static int start(long serial) {
    return ((int) serial & (CAPACITY - 1)) * WORDS;
  }
}
