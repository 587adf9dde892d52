package dev.satsuma.cache.internal.size;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** How this JVM lays objects out. Every size is in bytes. */
final class Layout {
  private static final boolean IS_32_BIT = "32".equals(System.getProperty("sun.arch.data.model"));

  static final int REFERENCE = IS_32_BIT || compressesReferences() ? 4 : 8;

  private static final int HEADER = header();
  private static final int ALIGNMENT =
      vmOption("ObjectAlignmentInBytes").map(Integer::valueOf).orElse(8);

  /** Before JDK 22, an array's elements start at a multiple of the word size. */
  private static final int ARRAY_HEADER =
      IS_32_BIT || Runtime.version().feature() >= 22 ? HEADER + 4 : (HEADER + 4 + 7) & -8;

  private Layout() {}

  /** Returns the size of an object with so many references and so many bytes of primitives. */
  static long object(int references, int primitiveBytes) {
    return aligned(HEADER + (long) references * REFERENCE + primitiveBytes);
  }

  static long array(long length, int elementBytes) {
    return aligned(ARRAY_HEADER + length * elementBytes);
  }

  static long referenceArray(long length) {
    return array(length, REFERENCE);
  }

  /** Returns the size of a field or array element of this type. */
  static int slot(Class<?> type) {
    if (type == long.class || type == double.class) {
      return 8;
    } else if (type == int.class || type == float.class) {
      return 4;
    } else if (type == short.class || type == char.class) {
      return 2;
    }
    return type.isPrimitive() ? 1 : REFERENCE;
  }

  private static long aligned(long bytes) {
    return (bytes + ALIGNMENT - 1) & -ALIGNMENT;
  }

  private static boolean compressesReferences() {
    // HotSpot sets the first property only if it compresses references, and OpenJ9 the second.
    return System.getProperty("java.vm.compressedOopsMode") != null
        || System.getProperty("java.vm.info", "").contains("Compressed References");
  }

  private static int header() {
    if (IS_32_BIT || vmOption("UseCompactObjectHeaders").map(Boolean::valueOf).orElse(false)) {
      return 8;
    }
    return vmOption("UseCompressedClassPointers").map(Boolean::valueOf).orElse(true) ? 12 : 16;
  }

  /** Returns nothing if the JVM lacks the option, or the run-time image lacks the module. */
  private static Optional<String> vmOption(String name) {
    try {
      return Optional.ofNullable(ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class))
          .map(vm -> vm.getVMOption(name).getValue());
    } catch (RuntimeException | LinkageError e) {
      return Optional.empty();
    }
  }
}
