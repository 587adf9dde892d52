package dev.satsuma.cache.internal.size;

import dev.satsuma.cache.internal.size.Plan.Model;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.CharArrayWriter;
import java.io.File;
import java.io.StringWriter;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.util.AbstractMap;
import java.util.BitSet;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Models of the JDK's classes other than collections. */
final class JdkValues {
  private static final long STRING_BYTES = Layout.object(1, 6);
  private static final int LONGEST_SCAN = 32;

  /**
   * A string's stream of characters has one class if it is stored as UTF-16, and another if not.
   */
  private static final Class<?> UTF16_STREAM = streamClass("\u0100");

  private static final boolean COMPACT_STRINGS = streamClass("a") != UTF16_STREAM;

  private static final Model NOTHING_HIDDEN = (object, traversal) -> {};

  /** These call methods that a subclass could override, so they hold for the class alone. */
  private static final Map<Class<?>, Model> BY_CLASS = new HashMap<>();

  static {
    add(BigDecimal.class, JdkValues::measureDecimal);
    addArray(BigInteger.class, number -> (number.bitLength() + 31) / 32, Integer.BYTES);
    addArray(BitSet.class, bits -> bits.size() / Long.SIZE, Long.BYTES);
    addArray(ByteArrayOutputStream.class, stream -> stream.size() * 3L / 2, Byte.BYTES);
    addArray(AtomicIntegerArray.class, AtomicIntegerArray::length, Integer.BYTES);
    addArray(AtomicLongArray.class, AtomicLongArray::length, Long.BYTES);
    addArray(StringBuilder.class, text -> (long) text.capacity() * width(text), Byte.BYTES);
    addArray(StringBuffer.class, text -> (long) text.capacity() * width(text), Byte.BYTES);
    addArray(ByteArrayInputStream.class, ByteArrayInputStream::available, Byte.BYTES);
    addArray(CharArrayWriter.class, writer -> writer.size() * 3L / 2, Character.BYTES);
    addArray(StringJoiner.class, StringJoiner::length, Byte.BYTES);
    addHolder(StringWriter.class, StringWriter::getBuffer);
    addHolder(Optional.class, optional -> ((Optional<?>) optional).orElse(null));
    addHolder(CompletableFuture.class, future -> ((CompletableFuture<?>) future).getNow(null));
    addHolder(File.class, File::getPath);
    addHolder(OffsetDateTime.class, OffsetDateTime::toLocalDateTime);
    addHolder(OffsetTime.class, OffsetTime::toLocalTime);
    addHolder(ZonedDateTime.class, ZonedDateTime::toLocalDateTime);
    add(
        LocalDateTime.class,
        (time, traversal) -> {
          traversal.visit(time.toLocalDate());
          traversal.visit(time.toLocalTime());
        });
    add(
        AtomicReferenceArray.class,
        (array, traversal) -> {
          int length = array.length();
          traversal.add(Layout.referenceArray(length));
          traversal.visitElements(
              () -> IntStream.range(0, length).<Object>mapToObj(array::get).iterator(), length);
        });
    // A URI keeps its text, and the parts that it was split into, which are as long again.
    add(URI.class, (uri, traversal) -> traversal.add(2 * sizeOf(uri.toString()) + 3 * sizeOf("")));
    // Its arrays of fields, stamps and flags, its date, and its own copy of the time zone.
    long calendarBytes = 2 * Layout.array(17, 4) + Layout.array(17, 1) + 2 * Layout.object(4, 48);
    add(GregorianCalendar.class, (calendar, traversal) -> traversal.add(calendarBytes));
    Map<Integer, Integer> one = Map.of(1, 1);
    Stream.of(
            new AbstractMap.SimpleEntry<>(1, 1),
            new AbstractMap.SimpleImmutableEntry<>(1, 1),
            Map.entry(1, 1),
            new HashMap<>(one).entrySet().iterator().next(),
            new LinkedHashMap<>(one).entrySet().iterator().next(),
            new TreeMap<>(one).entrySet().iterator().next())
        .forEach(
            pair ->
                BY_CLASS.put(
                    pair.getClass(),
                    (entry, traversal) -> traversal.visitEntry((Map.Entry<?, ?>) entry)));
  }

  private JdkValues() {}

  /** Returns the model of a class, given the nearest of its superclasses that is the JDK's. */
  static @Nullable Model modelOf(Class<?> type, Class<?> jdkBase) {
    if (jdkBase == Proxy.class || Proxy.isProxyClass(type)) {
      return (proxy, traversal) -> traversal.visit(Proxy.getInvocationHandler(proxy));
    } else if (jdkBase == AtomicReference.class) {
      return (reference, traversal) -> traversal.visit(((AtomicReference<?>) reference).get());
    } else if (Buffer.class.isAssignableFrom(type)) {
      return (buffer, traversal) -> measureBuffer((Buffer) buffer, traversal);
    } else if (Date.class.isAssignableFrom(type)
        || jdkBase == WeakReference.class
        || jdkBase == SoftReference.class) {
      return NOTHING_HIDDEN;
    }
    return BY_CLASS.get(type);
  }

  static long sizeOf(String string) {
    return STRING_BYTES + Layout.array(string.length(), width(string));
  }

  /** Returns the bytes that each character takes. */
  private static int width(CharSequence text) {
    if (!COMPACT_STRINGS || text.length() > LONGEST_SCAN) {
      return streamClass(text) == UTF16_STREAM ? 2 : 1;
    }
    int bits = 0;
    for (int i = 0; i < text.length(); i++) {
      bits |= text.charAt(i);
    }
    return bits > 0xFF ? 2 : 1;
  }

  private static Class<?> streamClass(CharSequence text) {
    return text.toString().chars().spliterator().getClass();
  }

  @SuppressWarnings("ReferenceEquality") // Identity shows whether the number is kept or made anew.
  private static void measureDecimal(BigDecimal number, Traversal traversal) {
    BigInteger unscaled = number.unscaledValue();
    // The JDK keeps one instance of each number up to 16.
    if (unscaled.bitLength() > 5 && unscaled == number.unscaledValue()) {
      traversal.visit(unscaled);
    }
  }

  /** A slice keeps the whole array alive. A read-only buffer does not show its array. */
  private static void measureBuffer(Buffer buffer, Traversal traversal) {
    if (buffer.hasArray()) {
      traversal.visit(buffer.array());
    } else if (!buffer.isDirect()) {
      traversal.add(Layout.array(buffer.capacity(), elementBytes(buffer)));
    }
  }

  private static int elementBytes(Buffer buffer) {
    if (buffer instanceof LongBuffer || buffer instanceof DoubleBuffer) {
      return 8;
    } else if (buffer instanceof IntBuffer || buffer instanceof FloatBuffer) {
      return 4;
    }
    return buffer instanceof ByteBuffer ? 1 : 2;
  }

  private static <T> void add(Class<T> type, BiConsumer<T, Traversal> model) {
    BY_CLASS.put(type, (object, traversal) -> model.accept(type.cast(object), traversal));
  }

  /** Adds a class that hides one object. */
  private static <T> void addHolder(Class<T> type, Function<T, @Nullable Object> content) {
    add(type, (holder, traversal) -> traversal.visit(content.apply(holder)));
  }

  /** Adds a class that hides one array of primitives. */
  private static <T> void addArray(Class<T> type, ToLongFunction<T> length, int elementBytes) {
    add(type, (o, traversal) -> traversal.add(Layout.array(length.applyAsLong(o), elementBytes)));
  }
}
