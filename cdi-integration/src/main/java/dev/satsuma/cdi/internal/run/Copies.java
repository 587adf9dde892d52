package dev.satsuma.cdi.internal.run;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Copies objects as a cache that stores by value would: by default, by serialization. */
final class Copies {
  private static final Set<Class<?>> IMMUTABLE =
      Set.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          UUID.class);

  private Copies() {}

  /**
   * Returns a copy, or the object itself if it needs none or none can be made.
   *
   * @param cache the cache whose own copier makes it, or null
   */
  static Object of(Object original, @Nullable SatsumaSupport cache) {
    if (isImmutable(original)) {
      return original;
    }
    try {
      return cache != null ? cache.copy(original) : roundTrip(original);
    } catch (IOException
        | ClassNotFoundException
        | RuntimeException
        | LinkageError
        | StackOverflowError e) {
      // The cache may have a copier that can. If not, its put reports the cause.
      return original;
    }
  }

  private static boolean isImmutable(@Nullable Object value) {
    return value == null
        || IMMUTABLE.contains(value.getClass())
        || value instanceof Enum
        || value.getClass().getPackageName().equals("java.time")
        || (value instanceof DefaultCacheKey key && key.allMatch(Copies::isImmutable));
  }

  /** Classes are passed from writer to reader as they are, so that no class loader is asked. */
  @SuppressWarnings("BanSerializableRead") // The bytes never leave this method.
  private static Object roundTrip(Object original) throws IOException, ClassNotFoundException {
    Queue<Class<?>> classes = new ArrayDeque<>();
    var bytes = new ByteArrayOutputStream();
    try (var out =
        new ObjectOutputStream(bytes) {
          @Override
          protected void annotateClass(Class<?> type) {
            classes.add(type);
          }

          @Override
          protected void annotateProxyClass(Class<?> type) {
            classes.add(type);
          }
        }) {
      out.writeObject(original);
    }
    try (var in =
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
          @Override
          protected Class<?> resolveClass(ObjectStreamClass description) {
            return classes.remove();
          }

          @Override
          protected Class<?> resolveProxyClass(String[] interfaces) {
            return classes.remove();
          }
        }) {
      Object copy = in.readObject();
      return copy != null ? copy : original;
    }
  }
}
