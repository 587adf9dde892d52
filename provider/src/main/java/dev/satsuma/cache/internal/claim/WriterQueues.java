package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one segment that wait to write a key. Each waits for the one before it, and only
 * the first for the key, so that releasing a key wakes one thread and not all. Every method needs
 * the segment's lock.
 */
public final class WriterQueues {
  /** A thread's place in a queue. It opens when the thread leaves. */
  public static final class Place extends OwnedLatch {
    private @Nullable Place previous;
    private boolean last = true;

    private Place(int hash, Object key) {
      super(hash, key, Thread.currentThread());
    }

    /** Returns the place before this one, once, so that no chain of past places is kept. */
    public @Nullable Place takePrevious() {
      Place place = previous;
      previous = null;
      return place;
    }
  }

  /** The last place of each queue. */
  private final Table<Place> tails;

  public WriterQueues(boolean byIdentity) {
    this.tails = new Table<>(0, byIdentity);
  }

  public Place join(int hash, Object key) {
    Place place = new Place(hash, key);
    Place tail = tails.find(hash, key);
    if (tail == null) {
      tails.add(place);
    } else {
      tails.replace(tail, place);
      tail.last = false;
      place.previous = tail;
    }
    return place;
  }

  public void leave(Place place) {
    place.open();
    if (place.last) {
      place.last = false;
      tails.remove(place);
    }
  }
}
