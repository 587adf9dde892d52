package dev.satsuma.cache.internal.size;

import static java.lang.invoke.MethodType.methodType;

import dev.satsuma.cache.internal.size.Plan.Model;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Models of an application's subclasses of the JDK's collections. Any method may be overridden, so
 * the elements are read as by {@code super.toArray()}, through a method that calls no other.
 */
final class Subclasses {
  private Subclasses() {}

  /** Lists what a collection holds: for a map, its keys and values. */
  private interface Reader {
    Object[] read(Object container) throws Throwable;
  }

  /** Returns null if the subclass's module does not allow such a call. */
  static @Nullable Model modelOf(Class<?> type, Class<?> jdkBase, IntToLongFunction storage) {
    // EnumMap inherits a forEach that calls entrySet.
    Reader reader = jdkBase == EnumMap.class ? null : readerOf(type, jdkBase);
    if (reader == null) {
      return null;
    }
    int objectsPerElement = Map.class.isAssignableFrom(jdkBase) ? 2 : 1;
    return (container, traversal) -> {
      Object[] contents = read(reader, container);
      traversal.add(storage.applyAsLong(contents.length / objectsPerElement));
      traversal.visitElements(contents);
    };
  }

  private static @Nullable Reader readerOf(Class<?> type, Class<?> jdkBase) {
    try {
      if (Map.class.isAssignableFrom(jdkBase)) {
        MethodHandle forEach =
            superMethod(type, jdkBase, "forEach", methodType(void.class, BiConsumer.class));
        return map -> {
          List<@Nullable Object> contents = new ArrayList<>();
          BiConsumer<@Nullable Object, @Nullable Object> collector =
              (key, value) -> {
                contents.add(key);
                contents.add(value);
              };
          forEach.invokeExact(map, (Object) collector);
          return contents.toArray();
        };
      } else if (Set.class.isAssignableFrom(jdkBase)) {
        MethodHandle iterator = superMethod(type, jdkBase, "iterator", methodType(Iterator.class));
        return set -> {
          List<@Nullable Object> contents = new ArrayList<>();
          ((Iterator<?>) (Object) iterator.invokeExact(set)).forEachRemaining(contents::add);
          return contents.toArray();
        };
      }
      MethodHandle toArray = superMethod(type, jdkBase, "toArray", methodType(Object[].class));
      return collection -> (Object[]) (Object) toArray.invokeExact(collection);
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }

  /** The handle's types are erased, so that no handle of the JDK's pins the application. */
  private static MethodHandle superMethod(
      Class<?> type, Class<?> jdkBase, String name, MethodType signature)
      throws ReflectiveOperationException {
    // A super call from further down would find the overrides in between.
    Class<?> caller = type;
    while (caller.getSuperclass() != jdkBase) {
      caller = caller.getSuperclass();
    }
    Subclasses.class.getModule().addReads(caller.getModule());
    MethodHandle method =
        MethodHandles.privateLookupIn(caller, MethodHandles.lookup())
            .findSpecial(jdkBase, name, signature, caller);
    return method.asType(method.type().erase());
  }

  private static Object[] read(Reader reader, Object container) {
    try {
      return reader.read(container);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new AssertionError("None of these methods throws a checked exception", e);
    }
  }
}
