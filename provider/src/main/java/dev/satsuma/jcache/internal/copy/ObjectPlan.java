package dev.satsuma.jcache.internal.copy;

import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plans for ordinary serializable classes: construct as a stream would, then copy the fields. */
final class ObjectPlan {
  private static final Object[] NO_ARGUMENTS = {};

  private ObjectPlan() {}

  static Plan of(Class<?> type) throws ReflectiveOperationException {
    var levels = new ArrayDeque<Level>();
    var fields = new ArrayList<Field>();
    for (Class<?> level = type;
        Serializable.class.isAssignableFrom(level);
        level = level.getSuperclass()) {
      if (SerialHooks.hasWriteObject(level) || choosesItsFields(level)) {
        return Plan.serialized("has writeObject or serialPersistentFields");
      }
      List<Field> declared = Fields.serialized(level);
      fields.addAll(0, declared);
      levels.addFirst(new Level(Fields.filler(declared), SerialHooks.readObject(level)));
    }
    Constructor<?> constructor = SerialHooks.constructor(type);
    if (constructor == null) {
      return Plan.serialized("has no constructor that serialization may call");
    }
    if (levels.stream().anyMatch(level -> level.readObject() != null)) {
      return Plan.completely(withReadObject(constructor, List.copyOf(levels)));
    }
    return plain(constructor, Fields.filler(fields));
  }

  private static boolean choosesItsFields(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .anyMatch(field -> field.getName().equals("serialPersistentFields"));
  }

  private static Plan plain(Constructor<?> constructor, MethodHandle filler) {
    return (original, traversal) -> {
      Object copy = traversal.register(original, constructor.newInstance(NO_ARGUMENTS));
      traversal.fill(filler, copy, original);
      return copy;
    };
  }

  private static Plan withReadObject(Constructor<?> constructor, List<Level> levels) {
    return (original, traversal) -> {
      Object copy = traversal.register(original, constructor.newInstance(NO_ARGUMENTS));
      for (Level level : levels) {
        MethodHandle readObject = level.readObject();
        if (readObject == null) {
          level.filler().invokeExact(copy, original, traversal);
        } else {
          new DefaultFieldsInput(level.filler(), copy, original, traversal).passTo(readObject);
        }
      }
      return copy;
    };
  }

  /** One serializable class of a hierarchy. */
  private record Level(MethodHandle filler, @Nullable MethodHandle readObject) {}
}
