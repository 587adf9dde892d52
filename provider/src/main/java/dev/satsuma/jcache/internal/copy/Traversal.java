package dev.satsuma.jcache.internal.copy;

import dev.satsuma.cache.internal.PerClass;
import java.lang.invoke.MethodHandle;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One direct copy of one graph, depth first, in the order that serialization would take.
 *
 * <p>So that a long chain does not overflow the stack, the first ordinary object beyond a depth
 * limit fills those below it from a queue, in another order. Only the user's code could tell: a
 * {@code hashCode}, a record's constructor, a {@code readObject}. What such code will see is copied
 * {@linkplain #copyCompletely completely}, apart from the queue. That gives what a stream would
 * unless, with objects still queued, it leads to one that was met before and so may be unfinished.
 * The graph is then copied again without a depth limit.
 */
final class Traversal extends IdentityTable {
  private static final int DEPTH_LIMIT = 128;

  /** Stands for the copy of an object that can be built only after its parts. */
  private static final Object UNBUILT = new Object();

  private final PerClass<Plan> plans;
  private final ClassResolver classes;

  /** How many more ordinary objects may be filled on the stack. */
  private int depthLeft;

  /** Null unless an object beyond the depth limit is being filled. */
  private @Nullable Queue<Unfilled> queue;

  /** Whether a complete copy is being made ahead of queued objects. */
  private boolean aheadOfQueue;

  private boolean orderMatters;

  private Traversal(PerClass<Plan> plans, ClassResolver classes, int depthLimit) {
    this.plans = plans;
    this.classes = classes;
    this.depthLeft = depthLimit;
  }

  /** Copies the graph under {@code root}, whose plan is given. */
  static @Nullable Object copyGraph(
      Object root, Plan plan, PerClass<Plan> plans, ClassResolver classes) throws Throwable {
    var traversal = new Traversal(plans, classes, DEPTH_LIMIT);
    try {
      return plan.copy(root, traversal);
    } catch (NeedsSerialization e) {
      if (!traversal.orderMatters) {
        throw e;
      }
    }
    return plan.copy(root, new Traversal(plans, classes, Integer.MAX_VALUE));
  }

  /** Returns the object's copy, the same one each time. Parts of it may be filled only later. */
  @Nullable Object copy(@Nullable Object original) throws Throwable {
    return original == null || JdkValues.isCommonImmutable(original)
        ? original
        : copy(original, planOf(original));
  }

  /** The same, for a caller that has the object's plan. */
  @Nullable Object copy(Object original, Plan plan) throws Throwable {
    if (plan == Plan.SHARE) {
      return original;
    }
    Object copy = get(original);
    if (copy == ABSENT) {
      return plan.copy(original, this);
    }
    if (aheadOfQueue) {
      orderMatters = true;
      throw new NeedsSerialization(original, "is shared deep inside a graph");
    }
    if (copy == UNBUILT) {
      throw new NeedsSerialization(original, "is built from parts that lead back to it");
    }
    return copy;
  }

  /** Copies an object that the user's code is about to see, such as a key that will be hashed. */
  @Nullable Object copyCompletely(@Nullable Object original) throws Throwable {
    return queue == null || original == null
        ? copy(original)
        : runCompletely((object, traversal) -> traversal.copy(object), original);
  }

  /** Runs a plan so that each copy that it asks for is filled by the time that it gets it. */
  @Nullable Object runCompletely(Plan plan, Object original) throws Throwable {
    Queue<Unfilled> outer = queue;
    if (outer == null) {
      return plan.copy(original, this);
    }
    boolean wasAhead = aheadOfQueue;
    aheadOfQueue |= !outer.isEmpty();
    queue = null;
    Object copy = plan.copy(original, this);
    queue = outer;
    aheadOfQueue = wasAhead;
    return copy;
  }

  /** Returns the value if it is a string, number, enum or UUID that needs no copy, or else null. */
  @Nullable Object identifierOrNull(@Nullable Object value) {
    return value != null && JdkValues.mayBeIdentifier(value) && planOf(value) == Plan.SHARE
        ? value
        : null;
  }

  Plan planOf(Object object) {
    return plans.get(object.getClass());
  }

  ClassResolver classes() {
    return classes;
  }

  /** Records the copy of an object that was not met before, and returns it. */
  <T extends @Nullable Object> T register(Object original, T copy) {
    add(original, copy);
    return copy;
  }

  /**
   * Notes an object whose copy can be built only after its parts. If a part leads back to it, the
   * graph is left to serialization.
   */
  void begin(Object original) {
    add(original, UNBUILT);
  }

  /** Records the final copy of an object that was begun or registered, and returns it. */
  @Nullable Object finish(Object original, @Nullable Object copy) {
    replace(original, copy);
    return copy;
  }

  /** Runs a {@linkplain Fields#filler filler}, now or from the queue. */
  void fill(MethodHandle filler, Object copy, Object original) throws Throwable {
    if (depthLeft > 0) {
      depthLeft--;
      filler.invokeExact(copy, original, this);
      depthLeft++;
    } else if (queue != null) {
      queue.add(new Unfilled(filler, copy, original));
    } else {
      fillFromQueue(new Unfilled(filler, copy, original));
    }
  }

  private void fillFromQueue(Unfilled first) throws Throwable {
    Queue<Unfilled> own = new ArrayDeque<>();
    queue = own;
    for (Unfilled next = first; next != null; next = own.poll()) {
      next.filler().invokeExact(next.copy(), next.original(), this);
    }
    queue = null;
  }

  private record Unfilled(MethodHandle filler, Object copy, Object original) {}
}
