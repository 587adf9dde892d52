package dev.satsuma.tiers.internal.storage;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.LockSupport;

/**
 * Direct buffers that are freed together. The JDK can do that safely from Java 21 on, and on Java
 * 17 if the application has added its incubator module. Otherwise only the collector frees them.
 * The APIs go by name, since this is compiled for Java 17 without that module.
 */
interface NativeMemory {
  int CLOSE_ATTEMPTS = 1000;

  ByteBuffer allocate(int bytes) throws ReflectiveOperationException;

  /** A thread that still uses a buffer gets an {@link IllegalStateException}, or its bytes. */
  default void free() throws Exception {}

  static NativeMemory open() {
    try {
      return Runtime.version().feature() >= 21 ? arena() : resourceScope();
    } catch (ReflectiveOperationException unavailable) {
      return ByteBuffer::allocateDirect;
    }
  }

  /** On Java 21 this is a preview API, which reflection may call without a flag. */
  private static NativeMemory arena() throws ReflectiveOperationException {
    Class<?> type = Class.forName("java.lang.foreign.Arena");
    Method allocate = type.getMethod("allocate", long.class);
    Method asBuffer = allocate.getReturnType().getMethod("asByteBuffer");
    Object arena = type.getMethod("ofShared").invoke(null);
    return closing(arena, size -> (ByteBuffer) asBuffer.invoke(allocate.invoke(arena, size)));
  }

  private static NativeMemory resourceScope() throws ReflectiveOperationException {
    Class<?> type = Class.forName("jdk.incubator.foreign.ResourceScope");
    Class<?> segment = Class.forName("jdk.incubator.foreign.MemorySegment");
    Method allocate = segment.getMethod("allocateNative", long.class, type);
    Method asBuffer = segment.getMethod("asByteBuffer");
    Object scope = type.getMethod("newSharedScope").invoke(null);
    return closing(scope, size -> (ByteBuffer) asBuffer.invoke(allocate.invoke(null, size, scope)));
  }

  private static NativeMemory closing(Object scope, NativeMemory allocator) {
    return new NativeMemory() {
      @Override
      public ByteBuffer allocate(int bytes) throws ReflectiveOperationException {
        return allocator.allocate(bytes);
      }

      @Override
      public void free() throws Exception {
        for (int attempt = 1; ; attempt++) {
          try {
            ((AutoCloseable) scope).close();
            return;
          } catch (IllegalStateException e) {
            // Up to Java 21 the JDK refuses while another thread is in the middle of a copy.
            if (attempt == CLOSE_ATTEMPTS) {
              throw e;
            }
            LockSupport.parkNanos(MILLISECONDS.toNanos(1));
          }
        }
      }
    };
  }
}
