package dev.satsuma.jcache.internal.copy;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** How to copy the instances of one class. It refers to no class that the class does not. */
interface Plan {
  /** For immutable classes: the original serves as its own copy. */
  Plan SHARE = (original, walk) -> original;

  /** For classes that only serialization can copy. */
  Plan SERIALIZE =
      (original, walk) -> {
        throw NeedsSerialization.INSTANCE;
      };

  /**
   * Copies an object that the walk has not met before. Before it copies anything that the object
   * refers to, it must call {@link Walk#remember} or {@link Walk#begin}.
   */
  @Nullable Object copy(Object original, Walk walk) throws Throwable;

  /** For mutable classes that refer to nothing mutable. */
  record Leaf(UnaryOperator<Object> copier) implements Plan {
    @Override
    public Object copy(Object original, Walk walk) {
      return walk.remember(original, copier.apply(original));
    }
  }
}
