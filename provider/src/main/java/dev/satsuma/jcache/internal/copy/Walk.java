package dev.satsuma.jcache.internal.copy;

import dev.satsuma.cache.internal.PerClass;
import java.lang.invoke.MethodHandle;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One direct copy of one graph, depth first, in the order that serialization would take. */
final class Walk {
  /** Up to this many objects, a scan is quicker than identity hashing. */
  private static final int FEW = 12;

  /** Plain objects nested deeper than this are filled from a queue rather than on the stack. */
  private static final int MAX_DEPTH = 128;

  private static final Object UNSEEN = new Object();
  private static final Object UNBUILT = new Object();

  private final PerClass<Plan> plans;
  private final ManagerClasses classes;

  /**
   * The first originals. Links, unlike an array's slots, are set without the collector's barriers.
   */
  private @Nullable Seen few;

  private int used;
  private @Nullable IdentityHashMap<Object, @Nullable Object> many;
  private int depth;
  private @Nullable Queue<Unfilled> unfilled;

  Walk(PerClass<Plan> plans, ManagerClasses classes) {
    this.plans = plans;
    this.classes = classes;
  }

  /**
   * Returns the object's copy, the same one each time. It may be unfilled until {@link #settle}.
   */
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
    Object copy = recall(original);
    if (copy == UNSEEN) {
      return plan.copy(original, this);
    }
    if (copy == UNBUILT) {
      throw NeedsSerialization.INSTANCE;
    }
    return copy;
  }

  /** Copies an object that is about to be hashed or compared. */
  @Nullable Object copyKey(@Nullable Object original) throws Throwable {
    Object copy = copy(original);
    if (copy != original) {
      settle();
    }
    return copy;
  }

  Plan planOf(Object object) {
    return plans.get(object.getClass());
  }

  ManagerClasses classes() {
    return classes;
  }

  /** Records the copy of an object that was not met before, and returns it. */
  <T extends @Nullable Object> T remember(Object original, T copy) {
    if (used < FEW) {
      few = new Seen(original, copy, few);
      used++;
    } else {
      many().put(original, copy);
    }
    return copy;
  }

  /**
   * Notes an object whose copy can be built only after its parts. If a part leads back to it, the
   * graph is left to serialization.
   */
  void begin(Object original) {
    remember(original, UNBUILT);
  }

  /** Records the final copy of an object that was begun or remembered, and returns it. */
  @Nullable Object finish(Object original, @Nullable Object copy) {
    Seen seen = amongFew(original);
    if (seen != null) {
      seen.copy = copy;
    } else {
      many().put(original, copy);
    }
    return copy;
  }

  private @Nullable Object recall(Object original) {
    Seen seen = amongFew(original);
    if (seen != null) {
      return seen.copy;
    }
    return many == null ? UNSEEN : many.getOrDefault(original, UNSEEN);
  }

  private @Nullable Seen amongFew(Object original) {
    Seen seen = few;
    while (seen != null && seen.original != original) {
      seen = seen.earlier;
    }
    return seen;
  }

  private IdentityHashMap<Object, @Nullable Object> many() {
    if (many == null) {
      many = new IdentityHashMap<>();
    }
    return many;
  }

  /** Runs a {@linkplain Fields#filler filler}: now, or by the next {@link #settle}. */
  void fill(MethodHandle filler, Object copy, Object original) throws Throwable {
    if (depth < MAX_DEPTH) {
      depth++;
      filler.invokeExact(copy, original, this);
      depth--;
    } else {
      if (unfilled == null) {
        unfilled = new ArrayDeque<>();
      }
      unfilled.add(new Unfilled(filler, copy, original));
    }
  }

  /** Fills every object that was put off. Call it before the user's code can see a copy. */
  void settle() throws Throwable {
    Queue<Unfilled> queue = unfilled;
    while (queue != null && !queue.isEmpty()) {
      Unfilled next = queue.remove();
      next.filler().invokeExact(next.copy(), next.original(), this);
    }
  }

  private static final class Seen {
    final Object original;
    final @Nullable Seen earlier;
    @Nullable Object copy;

    Seen(Object original, @Nullable Object copy, @Nullable Seen earlier) {
      this.original = original;
      this.copy = copy;
      this.earlier = earlier;
    }
  }

  private record Unfilled(MethodHandle filler, Object copy, Object original) {}
}
