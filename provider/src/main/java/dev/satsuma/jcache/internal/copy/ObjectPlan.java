package dev.satsuma.jcache.internal.copy;

import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plans for ordinary serializable classes: construct as a stream would, then copy the fields. */
final class ObjectPlan {
  private static final Object[] NO_ARGUMENTS = {};

  private ObjectPlan() {}

  static Plan of(Class<?> type) throws ReflectiveOperationException {
    var levels = new ArrayDeque<Level>();
    for (Class<?> level = type;
        Serializable.class.isAssignableFrom(level);
        level = level.getSuperclass()) {
      if (SerialHooks.hasWriteObject(level) || choosesItsFields(level)) {
        return Plan.SERIALIZE;
      }
      levels.addFirst(
          new Level(Fields.filler(Fields.serialized(level)), SerialHooks.readObject(level)));
    }
    Constructor<?> constructor = SerialHooks.constructor(type);
    if (constructor == null) {
      return Plan.SERIALIZE;
    }
    if (levels.stream().anyMatch(level -> level.readObject() != null)) {
      return withReadObject(constructor, List.copyOf(levels));
    }
    return plain(constructor, Fields.inSequence(levels.stream().map(Level::filler).toList()));
  }

  private static boolean choosesItsFields(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .anyMatch(field -> field.getName().equals("serialPersistentFields"));
  }

  private static Plan plain(Constructor<?> constructor, MethodHandle filler) {
    return (original, walk) -> {
      Object copy = walk.remember(original, constructor.newInstance(NO_ARGUMENTS));
      walk.fill(filler, copy, original);
      return copy;
    };
  }

  private static Plan withReadObject(Constructor<?> constructor, List<Level> levels) {
    return (original, walk) -> {
      Object copy = walk.remember(original, constructor.newInstance(NO_ARGUMENTS));
      for (Level level : levels) {
        MethodHandle readObject = level.readObject();
        if (readObject == null) {
          level.filler().invokeExact(copy, original, walk);
        } else {
          walk.settle();
          new DefaultFieldsInput(level.filler(), copy, original, walk).feed(readObject);
        }
      }
      return copy;
    };
  }

  /** One serializable class of a hierarchy. */
  private record Level(MethodHandle filler, @Nullable MethodHandle readObject) {}
}
