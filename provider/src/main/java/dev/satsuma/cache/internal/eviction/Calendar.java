package dev.satsuma.cache.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Entries in the order of their last use, to the generation, though a use only stamps its entry.
 *
 * <p>Markers divide one ring into generations. An entry stays where it was filed until it reaches
 * the old end; if it has been used since, it is then filed again under its stamp. Each move is paid
 * for by a hit, so the cost is amortised constant. Entries older than {@link #SPAN} generations
 * count as equally old.
 */
final class Calendar {
  private static final int SPAN = 256;

  private final Generations clock;
  private final Node ring = Ring.sentinel();

  /** The marker that ends each generation from {@link #oldest} up to before {@link #newest}. */
  private final @Nullable Node[] markers = new Node[SPAN];

  private char oldest;
  private char newest;

  Calendar(Generations clock) {
    this.clock = clock;
  }

  /** Files an entry under its stamp. */
  void add(Node node) {
    catchUp();
    Ring.insertBefore(endOf(isInSpan(node.stamp) ? node.stamp : oldest), node);
  }

  /** Returns the least recently used entry. */
  @Nullable Node first() {
    catchUp();
    // Readers stamp while this runs, but no entry moves twice: the span stands still.
    for (Node node = Ring.next(ring); node != ring; node = Ring.next(ring)) {
      if (node.value == null) {
        dropOldestMarker();
        continue;
      }
      char stamp = node.stamp;
      if (stamp == oldest) {
        return node;
      } else if (isInSpan(stamp)) {
        Ring.moveBefore(endOf(stamp), node);
      } else if (oldest != newest && (char) (stamp - newest) < SPAN) {
        Ring.moveBefore(ring, node);
      } else {
        return node;
      }
    }
    return null;
  }

  /** Returns a generation that no entry is younger than as far as the last {@link #first} saw. */
  char oldestGeneration() {
    return oldest;
  }

  void forEach(Consumer<Node> action) {
    for (Node node = Ring.next(ring); node != ring; node = Ring.next(node)) {
      if (node.value != null) {
        action.accept(node);
      }
    }
  }

  private boolean isInSpan(char stamp) {
    return (char) (stamp - oldest) <= (char) (newest - oldest);
  }

  private Node endOf(char generation) {
    return generation == newest ? ring : requireNonNull(markers[generation % SPAN]);
  }

  private void catchUp() {
    int behind = clock.age(newest);
    // A racing reader can set the clock back by a little, which looks like almost a full turn.
    if (behind == 0 || behind > Character.MAX_VALUE - SPAN) {
      return;
    }
    if (behind > SPAN) {
      while (oldest != newest) {
        dropOldestMarker();
      }
      newest = (char) (newest + behind - SPAN);
      oldest = newest;
      behind = SPAN;
    }
    for (; behind > 0; behind--) {
      if ((char) (newest - oldest) == SPAN) {
        dropOldestMarker();
      }
      Node marker = Ring.sentinel();
      Ring.insertBefore(ring, marker);
      markers[newest++ % SPAN] = marker;
    }
  }

  private void dropOldestMarker() {
    Ring.unlink(requireNonNull(markers[oldest % SPAN]));
    markers[oldest++ % SPAN] = null;
  }
}
