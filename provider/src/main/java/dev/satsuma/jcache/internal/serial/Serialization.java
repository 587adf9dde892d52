package dev.satsuma.jcache.internal.serial;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.io.StreamCorruptedException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The default codec of keys and values: Java serialization behind a filter, with short forms for
 * the commonest types. It refuses to write what its filter would not let it read.
 */
public final class Serialization {
  /** Far above what applications store, and about as deep as a default stack can read. */
  public static final int DEFAULT_MAX_DEPTH = 1000;

  private static final byte STRING = 's';
  private static final byte INT = 'i';
  private static final byte LONG = 'l';
  private static final byte BYTES = 'b';

  private final ClassPatterns allowed;
  private final int maxDepth;
  private final ClassLoader loader;
  private final @Nullable ClassDescriptors descriptors;
  // Both searches would otherwise be repeated for every class of every value.
  private final Map<String, Class<?>> classes = new ConcurrentHashMap<>();
  private final Map<Class<?>, Boolean> verdicts = new ConcurrentHashMap<>();

  private final Set<Class<?>> readBefore = ConcurrentHashMap.newKeySet();

  /** Writes standard streams, which any process can read. */
  public Serialization(ClassPatterns allowed, int maxDepth, ClassLoader loader) {
    this(allowed, maxDepth, loader, null);
  }

  /** Writes streams that can be read only with the same descriptors, if those are given. */
  public Serialization(
      ClassPatterns allowed,
      int maxDepth,
      ClassLoader loader,
      @Nullable ClassDescriptors descriptors) {
    this.descriptors = descriptors;
    this.allowed =
        allowed.then(SerialFilter.ALWAYS_ALLOWED).then(List.copyOf(Shape.FRAMEWORK_TAGS.keySet()));
    this.maxDepth = maxDepth;
    this.loader = loader;
  }

  public byte[] encode(Object value) throws IOException {
    if (value instanceof String text && isWellFormed(text)) {
      return tagged(STRING, text.getBytes(UTF_8));
    } else if (value instanceof Integer number) {
      return ByteBuffer.allocate(1 + Integer.BYTES).put(INT).putInt(number).array();
    } else if (value instanceof Long number) {
      return ByteBuffer.allocate(1 + Long.BYTES).put(LONG).putLong(number).array();
    } else if (value instanceof byte[] bytes) {
      return tagged(BYTES, bytes);
    }
    var buffer = new ByteArrayOutputStream(512);
    var out = new Output(buffer);
    try (out) {
      out.writeObject(value);
    } catch (NotSerializableException e) {
      throw new IOException(
          e.getMessage()
              + " is not Serializable; make it so, or name a shared.codec (for a key, shared.keyCodec)",
          e);
    } catch (StackOverflowError e) {
      throw new IOException("it is nested too deep to serialize", e);
    }
    byte[] bytes = buffer.toByteArray();
    // Only reading shows what the filter will say, so read unless the answer is known already.
    if (out.levels + out.classes.size() + 2 > maxDepth || !readBefore.containsAll(out.classes)) {
      decode(bytes);
      readBefore.addAll(out.classes);
    }
    return bytes;
  }

  public Object decode(byte[] bytes) throws IOException {
    return decode(bytes, 0, bytes.length);
  }

  public Object decode(byte[] bytes, int offset, int length) throws IOException {
    byte tag = length == 0 ? 0 : bytes[offset];
    if (tag == STRING) {
      return new String(bytes, offset + 1, length - 1, UTF_8);
    } else if (tag == INT && length == 1 + Integer.BYTES) {
      return ByteBuffer.wrap(bytes).getInt(offset + 1);
    } else if (tag == LONG && length == 1 + Long.BYTES) {
      return ByteBuffer.wrap(bytes).getLong(offset + 1);
    } else if (tag == BYTES) {
      return Arrays.copyOfRange(bytes, offset + 1, offset + length);
    }
    var in = new Input(new ArrayInput(bytes, offset, length));
    var filter = new SerialFilter(this::allows, maxDepth, length, in.getObjectInputFilter());
    try (in) {
      in.setObjectInputFilter(filter);
      Object value = in.readObject();
      if (value == null) {
        throw new StreamCorruptedException("it is null");
      }
      return value;
    } catch (ClassNotFoundException e) {
      throw new IOException("this node has no class " + e.getMessage(), e);
    } catch (StackOverflowError e) {
      throw new IOException("it is nested too deep to deserialize", e);
    } catch (IOException e) {
      throw filter.refusal() == null ? e : new InvalidObjectException(filter.refusal());
    }
  }

  private boolean allows(Class<?> type) {
    // computeIfAbsent may lock even if the key is present.
    Boolean known = verdicts.get(type);
    return known != null ? known : verdicts.computeIfAbsent(type, allowed::matches);
  }

  private static byte[] tagged(byte tag, byte[] bytes) {
    return ByteBuffer.allocate(1 + bytes.length).put(tag).put(bytes).array();
  }

  /** Returns whether UTF-8 can hold the text, which it cannot if a surrogate stands alone. */
  private static boolean isWellFormed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {
        return UTF_8.newEncoder().canEncode(text);
      }
    }
    return true;
  }

  /** Notes the classes written, and counts the objects that can add a level of nesting. */
  private final class Output extends ObjectOutputStream {
    final List<Class<?>> classes = new ArrayList<>();
    int levels;

    Output(OutputStream out) throws IOException {
      super(out);
      enableReplaceObject(true);
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass descriptor) throws IOException {
      int number = ClassDescriptors.INLINE;
      if (descriptors != null) {
        number = descriptors.numberOf(descriptor);
        writeShort(number);
      }
      if (number == ClassDescriptors.INLINE) {
        super.writeClassDescriptor(descriptor);
      }
    }

    @Override
    protected void annotateClass(Class<?> type) {
      classes.add(type);
    }

    @Override
    protected void annotateProxyClass(Class<?> type) {
      classes.add(type);
    }

    @Override
    protected Object replaceObject(Object object) {
      if (!(object instanceof String
          || object instanceof Long
          || object instanceof Integer
          || object instanceof Enum)) {
        levels++;
      }
      return object;
    }
  }

  /** Finds classes through the manager's loader. */
  private final class Input extends ObjectInputStream {
    Input(ArrayInput in) throws IOException {
      super(in);
    }

    @Override
    protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
      if (descriptors != null) {
        int number = readUnsignedShort();
        if (number != ClassDescriptors.INLINE) {
          return descriptors.get(number);
        }
      }
      return super.readClassDescriptor();
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass type)
        throws IOException, ClassNotFoundException {
      Class<?> found = classes.get(type.getName());
      if (found == null) {
        try {
          found = Class.forName(type.getName(), false, loader);
        } catch (ClassNotFoundException e) {
          found = super.resolveClass(type); // Knows the primitive types.
        }
        classes.put(type.getName(), found);
      }
      return found;
    }

    @Override
    @SuppressWarnings("deprecation") // Serialization needs the class without an instance.
    protected Class<?> resolveProxyClass(String[] names) throws ClassNotFoundException {
      Class<?>[] interfaces = new Class<?>[names.length];
      for (int i = 0; i < names.length; i++) {
        interfaces[i] = Class.forName(names[i], false, loader);
      }
      return Proxy.getProxyClass(loader, interfaces);
    }
  }
}
