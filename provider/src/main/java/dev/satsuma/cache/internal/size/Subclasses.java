package dev.satsuma.cache.internal.size;

import static java.lang.invoke.MethodType.methodType;

import dev.satsuma.cache.internal.size.Plan.Model;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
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

  /** Returns null if the subclass's module does not allow such a call. */
  static @Nullable Model modelOf(Class<?> type, Class<?> jdkBase, IntToLongFunction storage) {
    if (jdkBase == EnumMap.class) {
      return null; // It inherits a forEach that calls entrySet.
    }
    try {
      MethodHandle size = superMethod(type, jdkBase, "size", methodType(int.class));
      Reader reader = readerOf(type, jdkBase);
      return (container, traversal) -> {
        int count = (int) call(size, container);
        traversal.add(storage.applyAsLong(count));
        reader.visit(container, count, traversal);
      };
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }

  private interface Reader {
    void visit(Object container, int count, Traversal traversal);
  }

  private static Reader readerOf(Class<?> type, Class<?> jdkBase)
      throws ReflectiveOperationException {
    if (Map.class.isAssignableFrom(jdkBase)) {
      MethodHandle forEach =
          superMethod(type, jdkBase, "forEach", methodType(void.class, BiConsumer.class));
      return (map, count, traversal) ->
          traversal.visitEntries(() -> entriesOf(map, forEach), count);
    } else if (Set.class.isAssignableFrom(jdkBase)) {
      MethodHandle iterator = superMethod(type, jdkBase, "iterator", methodType(Iterator.class));
      return (set, count, traversal) ->
          traversal.visitElements(() -> iterate(call(iterator, set)), count);
    }
    MethodHandle toArray = superMethod(type, jdkBase, "toArray", methodType(Object[].class));
    return (all, count, traversal) -> traversal.visitElements((Object[]) call(toArray, all));
  }

  @SuppressWarnings("unchecked") // Any iterator gives objects.
  private static Iterator<Object> iterate(Object iterator) {
    return (Iterator<Object>) iterator;
  }

  private static Iterator<Map.Entry<?, ?>> entriesOf(Object map, MethodHandle forEach) {
    List<Map.Entry<?, ?>> entries = new ArrayList<>();
    BiConsumer<Object, Object> collector =
        (key, value) -> entries.add(new AbstractMap.SimpleImmutableEntry<>(key, value));
    try {
      forEach.invokeExact(map, (Object) collector);
    } catch (ConcurrentModificationException e) {
      if (entries.isEmpty()) {
        throw e;
      }
    } catch (Throwable e) {
      throw unchecked(e);
    }
    return entries.iterator();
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

  private static Object call(MethodHandle method, Object container) {
    try {
      return method.invoke(container);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  /** None of the methods that are called through a handle throws a checked exception here. */
  static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException e ? e : new IllegalStateException(thrown);
  }
}
