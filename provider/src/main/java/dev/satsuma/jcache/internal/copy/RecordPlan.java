package dev.satsuma.jcache.internal.copy;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Copies a record as a stream does: its fields first, then its canonical constructor. */
final class RecordPlan implements Plan {
  /** The getters of the components that need a copy, in the stream's order. */
  private final MethodHandle[] getters;

  /** Takes the original and those copies, and returns the new record. */
  private final MethodHandle builder;

  private RecordPlan(MethodHandle[] getters, MethodHandle builder) {
    this.getters = getters;
    this.builder = builder;
  }

  static Plan of(Class<?> type) throws ReflectiveOperationException {
    List<Field> copied =
        Fields.serialized(type).stream().filter(field -> !Fields.isShared(field)).toList();
    var getters = new MethodHandle[copied.size()];

    RecordComponent[] components = type.getRecordComponents();
    var types = new Class<?>[components.length];
    var arguments = new MethodHandle[components.length];
    var sources = new int[components.length];
    for (int i = 0; i < components.length; i++) {
      Field field = type.getDeclaredField(components[i].getName());
      types[i] = field.getType();
      int index = copied.indexOf(field);
      if (index < 0) {
        arguments[i] = Fields.getter(field);
      } else {
        getters[index] = Fields.getter(field);
        arguments[i] =
            MethodHandles.insertArguments(
                MethodHandles.arrayElementGetter(Object[].class), 1, index);
        sources[i] = 1;
      }
    }

    MethodHandle constructor =
        MethodHandles.lookup()
            .unreflectConstructor(Fields.open(type.getDeclaredConstructor(types)));
    constructor = constructor.asType(constructor.type().erase());
    return new RecordPlan(
        getters,
        MethodHandles.permuteArguments(
            MethodHandles.filterArguments(constructor, 0, arguments),
            methodType(Object.class, Object.class, Object[].class),
            sources));
  }

  @Override
  public @Nullable Object copy(Object original, Traversal traversal) throws Throwable {
    traversal.begin(original);
    @Nullable Object[] parts = new Object[getters.length];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = traversal.copyCompletely((Object) getters[i].invokeExact(original));
    }
    return traversal.finish(original, (Object) builder.invokeExact(original, parts));
  }
}
