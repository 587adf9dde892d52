package dev.satsuma.tiers.internal.format;

import dev.satsuma.jcache.internal.serial.ClassDescriptors;
import dev.satsuma.jcache.internal.serial.Serialization;
import java.io.IOException;
import java.io.ObjectStreamClass;
import java.io.StreamCorruptedException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The descriptions of the classes in a cache's records. Each version of a class has its own number,
 * so an old record is read by the usual rules for a class that has changed.
 */
final class ClassTable implements ClassDescriptors {
  private final Serialization standard;
  private final int limit;
  private final List<Description> descriptions = new CopyOnWriteArrayList<>();
  private final Map<Class<?>, Integer> numbers = new ConcurrentHashMap<>();

  /** The length of {@link #toBytes}. It is guarded by {@link #descriptions}. */
  private int length;

  private static final class Description {
    final byte[] bytes;
    volatile @Nullable ObjectStreamClass parsed;

    Description(byte[] bytes, @Nullable ObjectStreamClass parsed) {
      this.bytes = bytes;
      this.parsed = parsed;
    }
  }

  /** Begins with a saved table, and grows to {@code limit} bytes at most. */
  ClassTable(Serialization standard, ByteBuffer saved, int limit) {
    this.standard = standard;
    this.limit = limit;
    this.length = saved.remaining();
    while (saved.hasRemaining()) {
      byte[] bytes = new byte[saved.getInt()];
      saved.get(bytes);
      descriptions.add(new Description(bytes, null));
    }
  }

  @Override
  public int numberOf(ObjectStreamClass descriptor) throws IOException {
    Integer number = numbers.get(descriptor.forClass());
    if (number == null) {
      number = register(new Description(standard.encode(descriptor), descriptor));
      numbers.put(descriptor.forClass(), number);
    }
    return number;
  }

  private int register(Description description) {
    synchronized (descriptions) {
      for (int i = 0; i < descriptions.size(); i++) {
        if (Arrays.equals(descriptions.get(i).bytes, description.bytes)) {
          return i;
        }
      }
      int grown = length + Integer.BYTES + description.bytes.length;
      if (grown > limit || descriptions.size() == INLINE) {
        return INLINE;
      }
      length = grown;
      descriptions.add(description);
      return descriptions.size() - 1;
    }
  }

  @Override
  public ObjectStreamClass get(int number) throws IOException {
    if (number >= descriptions.size()) {
      throw new StreamCorruptedException("it names an unknown class");
    }
    Description description = descriptions.get(number);
    ObjectStreamClass parsed = description.parsed;
    if (parsed == null) {
      parsed = (ObjectStreamClass) standard.decode(description.bytes);
      description.parsed = parsed;
    }
    return parsed;
  }

  byte[] toBytes() {
    synchronized (descriptions) {
      ByteBuffer out = ByteBuffer.allocate(length);
      descriptions.forEach(each -> out.putInt(each.bytes.length).put(each.bytes));
      return out.array();
    }
  }
}
