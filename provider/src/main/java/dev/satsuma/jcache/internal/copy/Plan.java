package dev.satsuma.jcache.internal.copy;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How to copy the instances of one class. A plan refers only to classes that its own class refers
 * to, so it keeps no other loader alive.
 */
interface Plan {
  /** For immutable classes: the original serves as its own copy. */
  Plan SHARE = (original, traversal) -> original;

  /**
   * Returns the plan of a class that only serialization can copy, for a reason such as "is a
   * proxy".
   */
  static Plan serialized(String reason) {
    return (original, traversal) -> {
      throw new NeedsSerialization(original, reason);
    };
  }

  /**
   * Returns a plan that shows its copies to the user's code, so none of them may be left unfilled.
   */
  static Plan completely(Plan plan) {
    return (original, traversal) -> traversal.runCompletely(plan, original);
  }

  /**
   * Copies an object that the traversal has not met before. Before it copies anything that the
   * object refers to, it must call {@link Traversal#register} or {@link Traversal#begin}.
   */
  @Nullable Object copy(Object original, Traversal traversal) throws Throwable;

  /** For mutable classes that refer to nothing mutable. */
  record Leaf(UnaryOperator<Object> copier) implements Plan {
    @Override
    public Object copy(Object original, Traversal traversal) {
      return traversal.register(original, copier.apply(original));
    }
  }
}
