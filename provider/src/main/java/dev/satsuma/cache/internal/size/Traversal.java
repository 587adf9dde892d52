package dev.satsuma.cache.internal.size;

import dev.satsuma.cache.internal.PerClass;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One walk of an object graph, which adds up its bytes. */
final class Traversal {
  /** Deeper objects wait in a queue, so that a long chain cannot overflow the stack. */
  private static final int MAXIMUM_DEPTH = 48;

  /** Far above any heap, and far enough below overflow to add to. */
  private static final long MAXIMUM_BYTES = 1L << 50;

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
    long before = bytes;
    int done = 0;
    while (done < array.length && !isPastLimit()) {
      visit(array[done++]);
    }
    extrapolate(bytes - before, done, array.length);
  }

  void visitElements(Iterator<?> elements, int count) {
    long before = bytes;
    int done = 0;
    for (; !isPastLimit() && elements.hasNext(); done++) {
      visit(elements.next());
    }
    extrapolate(bytes - before, done, count);
  }

  void visitEntries(Iterator<? extends Map.Entry<?, ?>> entries, int count) {
    long before = bytes;
    int done = 0;
    for (; !isPastLimit() && entries.hasNext(); done++) {
      Map.Entry<?, ?> entry = entries.next();
      visit(entry.getKey());
      visit(entry.getValue());
    }
    extrapolate(bytes - before, done, count);
  }

  /** Takes the elements that the limit cut off to be like those that were visited. */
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
