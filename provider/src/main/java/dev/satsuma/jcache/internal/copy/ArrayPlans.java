package dev.satsuma.jcache.internal.copy;

import java.lang.reflect.Array;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Plans for arrays. */
final class ArrayPlans {
  private static final Map<Class<?>, Plan> PRIMITIVE =
      Map.of(
          boolean[].class, new Plan.Leaf(array -> ((boolean[]) array).clone()),
          byte[].class, new Plan.Leaf(array -> ((byte[]) array).clone()),
          char[].class, new Plan.Leaf(array -> ((char[]) array).clone()),
          short[].class, new Plan.Leaf(array -> ((short[]) array).clone()),
          int[].class, new Plan.Leaf(array -> ((int[]) array).clone()),
          long[].class, new Plan.Leaf(array -> ((long[]) array).clone()),
          float[].class, new Plan.Leaf(array -> ((float[]) array).clone()),
          double[].class, new Plan.Leaf(array -> ((double[]) array).clone()));

  private ArrayPlans() {}

  static Plan of(Class<?> arrayType) {
    return PRIMITIVE.getOrDefault(arrayType, ArrayPlans::copyReferences);
  }

  private static Object copyReferences(Object original, Traversal traversal) throws Throwable {
    var from = (Object[]) original;
    // Not a clone: a cycle could show the user's code the originals that were still in it.
    @Nullable Object[] to =
        (Object[]) Array.newInstance(from.getClass().getComponentType(), from.length);
    traversal.register(original, to);
    for (int i = 0; i < from.length; i++) {
      to[i] = traversal.copy(from[i]);
    }
    return to;
  }
}
