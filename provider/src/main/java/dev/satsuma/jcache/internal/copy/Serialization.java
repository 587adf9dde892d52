package dev.satsuma.jcache.internal.copy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayDeque;
import java.util.Queue;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Copies by Java serialization. The bytes never leave this class, so class descriptors, which are
 * most of the cost of a small graph, are handed over in a queue rather than written.
 */
final class Serialization {
  private Serialization() {}

  static @Nullable Object copy(Object original, ClassResolver classes) {
    try {
      var bytes = new ByteArrayOutputStream(256);
      var descriptors = new ArrayDeque<ObjectStreamClass>();
      try (var out = new Output(bytes, descriptors)) {
        out.writeObject(original);
      }
      try (var in =
          new Input(new ByteArrayInputStream(bytes.toByteArray()), descriptors, classes)) {
        return in.readObject();
      }
    } catch (NotSerializableException e) {
      throw new CacheException(
          cannotCopy(original)
              + e.getMessage()
              + " is not Serializable. Make it so, make the field that holds it transient,"
              + " give the cache a Copier, or set storeByValue=false.",
          e);
    } catch (StackOverflowError e) {
      throw new CacheException(
          cannotCopy(original)
              + "its objects are nested too deeply for this thread's stack. Keep long chains in a"
              + " list, give the cache a Copier, or set storeByValue=false.",
          e);
    } catch (IOException | ClassNotFoundException | RuntimeException | LinkageError e) {
      throw new CacheException(cannotCopy(original) + e, e);
    }
  }

  /** Names only the class: the object's own text may be private, huge or endless. */
  static String cannotCopy(Object original) {
    return "Cannot copy an instance of "
        + original.getClass().getTypeName()
        + " to store it by value: ";
  }

  private static final class Output extends ObjectOutputStream {
    private final Queue<ObjectStreamClass> descriptors;

    Output(OutputStream bytes, Queue<ObjectStreamClass> descriptors) throws IOException {
      super(bytes);
      this.descriptors = descriptors;
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass descriptor) {
      descriptors.add(descriptor);
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      descriptors.add(ObjectStreamClass.lookupAny(type));
    }
  }

  private static final class Input extends ObjectInputStream {
    private final Queue<ObjectStreamClass> descriptors;
    private final ClassResolver classes;

    Input(InputStream bytes, Queue<ObjectStreamClass> descriptors, ClassResolver classes)
        throws IOException {
      super(bytes);
      this.descriptors = descriptors;
      this.classes = classes;
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() {
      return descriptors.remove();
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass descriptor) {
      return classes.resolve(descriptor.forClass());
    }

    @Override
    protected Class<?> resolveProxyClass(String[] interfaces) {
      return resolveClass(descriptors.remove());
    }
  }
}
