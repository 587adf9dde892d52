package dev.satsuma.cache.internal.size;

import dev.satsuma.cache.internal.PerClass;
import java.util.ArrayDeque;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One walk of an object graph, which adds up its bytes. */
final class Traversal {
  /** Deeper objects wait in a queue, so that a long chain cannot overflow the stack. */
  private static final int MAXIMUM_DEPTH = 48;

  /** Far above any heap, and far enough below overflow to add to. */
  private static final long MAXIMUM_BYTES = 1L << 50;

  /** How many elements stand for the rest of a collection, once there are too many to visit. */
  private static final int SAMPLES = 256;

  private static final int ATTEMPTS = 8;

  /** Stepping over elements takes time too, unless they are in an array. */
  private static final int LONGEST_STEP = 1024;

  private static final PerClass<Boolean> TOO_LARGE =
      new PerClass<>(
          type -> {
            Planner.warn(
                type, "it has over " + SizeEstimator.VISIT_LIMIT + " objects, so split it up");
            return true;
          });

  private static final PerClass<Plan> PLANS = new PerClass<>(Planner::planOf);

  private final IdentitySet visited = new IdentitySet();
  private @Nullable ArrayDeque<Object> deferred;
  private int depth;
  private int visits;
  private long bytes;

  long bytes() {
    return bytes;
  }

  void add(long more) {
    bytes += more;
  }

  void visitRoot(@Nullable Object root) {
    visit(root);
    while (deferred != null && !deferred.isEmpty()) {
      Object next = deferred.removeLast();
      PLANS.get(next.getClass()).measure(next, this);
    }
    if (root != null && isPastLimit()) {
      TOO_LARGE.get(root.getClass());
    }
  }

  /**
   * Counts an object, unless it is null or counted already. Past the limit, only what needs no walk
   * is counted: a string or an array that sits beside a huge collection may be large itself.
   */
  void visit(@Nullable Object object) {
    if (object == null) {
      return;
    }
    visits++;
    if (object instanceof String string) {
      bytes += visited.add(string) ? JdkValues.sizeOf(string) : 0;
      return;
    }
    Plan plan = PLANS.get(object.getClass());
    if (plan.isShared() || !visited.add(object)) {
      return;
    }
    if (isPastLimit() && plan.model() == null) {
      bytes += plan.bytes();
    } else if (depth < MAXIMUM_DEPTH) {
      depth++;
      plan.measure(object, this);
      depth--;
    } else if (!isPastLimit()) {
      if (deferred == null) {
        deferred = new ArrayDeque<>();
      }
      deferred.add(object);
    }
  }

  void visitElements(Object[] array) {
    int done = 0;
    for (; done < array.length && isVisitingAll(done); done++) {
      visit(array[done]);
    }
    int rest = array.length - done;
    if (rest > 0) {
      long before = bytes;
      int sampled = 0;
      int step = Math.max(1, rest / SAMPLES);
      for (int i = array.length - 1; i >= done && !isPastLimit(); i -= step, sampled++) {
        visit(array[i]);
      }
      extrapolate(bytes - before, sampled, rest);
    }
  }

  void visitElements(Iterable<?> elements, int count) {
    visitEach(elements, count, Traversal::visit);
  }

  void visitEntries(Iterable<? extends Map.Entry<?, ?>> entries, int count) {
    visitEach(entries, count, Traversal::visitEntry);
  }

  void visitEntry(Map.Entry<?, ?> entry) {
    visit(entry.getKey());
    visit(entry.getValue());
  }

  /** If another thread changes the collection, the elements visited by then stand for the rest. */
  private <T> void visitEach(Iterable<? extends T> all, int count, BiConsumer<Traversal, T> visit) {
    long before = bytes;
    int done = 0;
    int unknown = count;
    for (int attempt = 0; attempt < ATTEMPTS && done == 0; attempt++) {
      try {
        Iterator<? extends T> elements = all.iterator();
        for (; isVisitingAll(done) && elements.hasNext(); done++) {
          visit.accept(this, elements.next());
        }
        if (!isPastLimit() && elements.hasNext()) {
          before = bytes;
          unknown -= done;
          done = 0;
          int step = Math.max(1, Math.min(LONGEST_STEP, unknown / SAMPLES));
          for (int i = 0; i < 2 * SAMPLES * step && !isPastLimit() && elements.hasNext(); i++) {
            T element = elements.next();
            if (i % step == 0) {
              visit.accept(this, element);
              done++;
            }
          }
        }
        break;
      } catch (ConcurrentModificationException | NoSuchElementException e) {
        // With no element to go by, it is worth another attempt.
      }
    }
    extrapolate(bytes - before, done, unknown);
  }

  /**
   * Returns whether the element at this index is visited in full, rather than sampled. The first
   * always is, so that what the elements share is not taken to be part of each.
   */
  private boolean isVisitingAll(int index) {
    return index == 0 ? !isPastLimit() : visits <= SizeEstimator.VISIT_LIMIT / 2;
  }

  /** Takes the elements that were not visited to be like those that were. */
  private void extrapolate(long measured, int done, int count) {
    if (done < count) {
      double mean = done == 0 ? (double) bytes / visits : (double) measured / done;
      bytes = (long) Math.min(MAXIMUM_BYTES, bytes + mean * (count - done));
    }
  }

  /** Runs a step that calls the JDK's methods, which throw if the object is being changed. */
  void measureLeniently(Plan.Model model, Object object) {
    int depthBefore = depth;
    try {
      model.measure(object, this);
    } catch (RuntimeException e) {
      // An estimate must not fail a put, so what was counted so far stands.
      depth = depthBefore;
    }
  }

  private boolean isPastLimit() {
    return visits > SizeEstimator.VISIT_LIMIT;
  }
}
