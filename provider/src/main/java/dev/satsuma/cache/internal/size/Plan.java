package dev.satsuma.cache.internal.size;

import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * How to size the instances of one class.
 *
 * @param bytes what every instance takes
 * @param references the readable fields that may lead to more objects
 * @param model accounts for what no readable field shows
 */
@SuppressWarnings("ArrayRecordComponent") // Plans are never compared, and the array is private.
record Plan(long bytes, Field[] references, @Nullable Model model) {
  /** For objects that the whole application shares, and that no entry keeps alive. */
  static final Plan SHARED = new Plan(0, new Field[0], null);

  /** Adds the hidden parts of an object to a traversal, without running application code. */
  interface Model {
    void measure(Object object, Traversal traversal);
  }

  /** Only a shared object takes no bytes, and hides none. */
  boolean isShared() {
    return bytes == 0 && model == null;
  }

  void measure(Object object, Traversal traversal) {
    traversal.add(bytes);
    for (Field field : references) {
      try {
        traversal.visit(field.get(object));
      } catch (IllegalAccessException e) {
        throw new AssertionError("The field was made accessible", e);
      }
    }
    if (model != null) {
      traversal.measureLeniently(model, object);
    }
  }
}
