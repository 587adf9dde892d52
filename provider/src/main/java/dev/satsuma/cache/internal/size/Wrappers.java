package dev.satsuma.cache.internal.size;

import dev.satsuma.cache.internal.size.Plan.Model;
import java.io.IOException;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The model of the wrappers in {@link Collections}, such as {@code unmodifiableList}.
 *
 * <p>Every method of a wrapper calls the collection behind it, which may be a lazy one. So the
 * wrapper is not asked anything, and its fields are read as serialization would read them.
 *
 * <p>From JDK 24, {@code ReflectionFactory} hands those fields over as they are. Before that, the
 * wrapper is written to an object stream, which offers the backing collection for replacement
 * before it writes any of it. The stream calls that collection's {@code writeReplace} first, and
 * has no earlier hook.
 */
final class Wrappers {
  private static final Pattern NAMES =
      Pattern.compile("Unmodifiable.*|Synchronized.*|Checked.*|SetFromMap|AsLIFOQueue");

  private Wrappers() {}

  static @Nullable Model modelOf(Class<?> type) {
    boolean isWrapper =
        type.getName().startsWith(Collections.class.getName() + "$")
            && Serializable.class.isAssignableFrom(type)
            && NAMES.matcher(type.getSimpleName()).matches();
    if (!isWrapper) {
      return null;
    }
    List<MethodHandle> writers = fieldWriters(type);
    return writers.isEmpty()
        ? Wrappers::measureByStream
        : (wrapper, traversal) -> measureByFields(wrapper, writers, traversal);
  }

  /** Returns what puts the fields of the class and of each superclass, if this JDK has that. */
  private static List<MethodHandle> fieldWriters(Class<?> type) {
    try {
      Class<?> factoryClass = Class.forName("sun.reflect.ReflectionFactory");
      Object factory = factoryClass.getMethod("getReflectionFactory").invoke(null);
      Method writerOf = factoryClass.getMethod("defaultWriteObjectForSerialization", Class.class);
      List<MethodHandle> writers = new ArrayList<>();
      for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
        if (writerOf.invoke(factory, owner) instanceof MethodHandle writer) {
          writers.add(writer.asType(writer.type().erase()));
        }
      }
      return writers;
    } catch (ReflectiveOperationException e) {
      return List.of();
    }
  }

  private static void measureByFields(
      Object wrapper, List<MethodHandle> writers, Traversal traversal) {
    try {
      Object stream = new FieldVisitor(traversal);
      for (MethodHandle writer : writers) {
        writer.invokeExact(wrapper, stream);
      }
    } catch (Throwable e) {
      throw Subclasses.unchecked(e);
    }
  }

  private static void measureByStream(Object wrapper, Traversal traversal) {
    Object backing = backingOf(wrapper);
    if (backing == null || !backing.getClass().getName().equals("java.util.CollSer")) {
      traversal.visit(backing);
    } else if (wrapper instanceof Map<?, ?> map) {
      // That is the serial form of Map.of, List.of and Set.of, which are safe to iterate over.
      long table = map.size() == 1 ? 0 : Layout.referenceArray(4L * map.size());
      traversal.add(Layout.object(3, 4) + table);
      traversal.visitEntries(map.entrySet(), map.size());
    } else if (wrapper instanceof Collection<?> collection) {
      traversal.add(Layout.object(1, 4) + Layout.referenceArray(collection.size()));
      traversal.visitElements(collection, collection.size());
    }
  }

  private static @Nullable Object backingOf(Object wrapper) {
    try (Interceptor stream = new Interceptor()) {
      stream.writeObject(wrapper);
      return stream.backing;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A stream that writes nothing, and visits each object that is put as a field. */
  private static final class FieldVisitor extends ObjectOutputStream {
    private final Traversal traversal;

    FieldVisitor(Traversal traversal) throws IOException {
      this.traversal = traversal;
    }

    @Override
    public void writeFields() {}

    @Override
    public PutField putFields() {
      return new PutField() {
        @Override
        public void put(String name, @Nullable Object value) {
          traversal.visit(value);
        }

        @Override
        public void put(String name, boolean value) {}

        @Override
        public void put(String name, byte value) {}

        @Override
        public void put(String name, char value) {}

        @Override
        public void put(String name, short value) {}

        @Override
        public void put(String name, int value) {}

        @Override
        public void put(String name, long value) {}

        @Override
        public void put(String name, float value) {}

        @Override
        public void put(String name, double value) {}

        @Override
        @SuppressWarnings("deprecation") // It is abstract.
        public void write(ObjectOutput out) {}
      };
    }
  }

  /** In every wrapper, the backing collection is the first object that is written. */
  private static final class Interceptor extends ObjectOutputStream {
    private boolean metWrapper;
    private @Nullable Object backing;

    Interceptor() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    @Override
    protected @Nullable Object replaceObject(Object object) {
      if (!metWrapper) {
        metWrapper = true;
        return object;
      }
      if (backing == null) {
        backing = object;
      }
      return null;
    }

    /** Nothing reads the stream, and describing classes would be most of the work. */
    @Override
    protected void writeClassDescriptor(ObjectStreamClass description) {}
  }
}
