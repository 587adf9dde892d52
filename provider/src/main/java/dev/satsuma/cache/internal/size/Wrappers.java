package dev.satsuma.cache.internal.size;

import dev.satsuma.cache.internal.size.Plan.Model;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The model of the wrappers in {@link Collections}, such as {@code unmodifiableList}.
 *
 * <p>Every method of a wrapper calls the collection behind it, which may be a lazy one. So the
 * wrapper is not asked anything. It is written to an object stream instead, which offers the
 * backing collection for replacement before it writes any of it; the stream keeps it and writes
 * null.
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
    return isWrapper ? Wrappers::measure : null;
  }

  private static void measure(Object wrapper, Traversal traversal) {
    Object backing = backingOf(wrapper);
    if (backing == null || !backing.getClass().getName().equals("java.util.CollSer")) {
      traversal.visit(backing);
    } else if (wrapper instanceof Map<?, ?> map) {
      // That is the serial form of Map.of, List.of and Set.of, which are safe to iterate over.
      traversal.add(Layout.object(3, 4) + Layout.referenceArray(4L * map.size()));
      traversal.visitEntries(map.entrySet().iterator(), map.size());
    } else if (wrapper instanceof Collection<?> collection) {
      traversal.add(Layout.object(1, 4) + Layout.referenceArray(collection.size()));
      traversal.visitElements(collection.iterator(), collection.size());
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
