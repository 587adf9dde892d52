package dev.satsuma.tiers.internal.storage;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Regions in native memory, each allocated when it is first needed. From Java 22 on they come from
 * an arena, which frees them at close. Before that, only the collector can free a direct buffer.
 */
final class OffHeapMedium implements Medium {
  private static final int FIRST_RELEASE_WITH_ARENAS = 22;
  private static final String ARENA = "java.lang.foreign.Arena";
  private static final String SEGMENT = "java.lang.foreign.MemorySegment";

  private final int regionSize;
  private final AtomicReferenceArray<@Nullable ByteBuffer> buffers;
  private final Warnings warnings;
  private final @Nullable AutoCloseable arena;

  OffHeapMedium(Geometry geometry, Warnings warnings) {
    this.regionSize = geometry.regionSize();
    this.buffers = new AtomicReferenceArray<>(geometry.regionCount());
    this.warnings = warnings;
    this.arena = Runtime.version().feature() >= FIRST_RELEASE_WITH_ARENAS ? newArena() : null;
  }

  private static AutoCloseable newArena() {
    try {
      return (AutoCloseable) Class.forName(ARENA).getMethod("ofShared").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Java has no " + ARENA, e);
    }
  }

  @Override
  public boolean allocate(int region) {
    try {
      if (buffers.get(region) == null) {
        buffers.set(region, arena == null ? ByteBuffer.allocateDirect(regionSize) : fromArena());
      }
      return true;
    } catch (OutOfMemoryError | InvocationTargetException e) {
      warnings.once(
          Warnings.Kind.MEMORY,
          "got only %d bytes of its offHeap, and goes on with those; raise -XX:MaxDirectMemorySize"
              .formatted((long) region * regionSize),
          e);
      return false;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("This Java has no " + SEGMENT, e);
    }
  }

  private ByteBuffer fromArena() throws ReflectiveOperationException {
    Object segment =
        Class.forName(ARENA).getMethod("allocate", long.class).invoke(arena, (long) regionSize);
    return (ByteBuffer) Class.forName(SEGMENT).getMethod("asByteBuffer").invoke(segment);
  }

  @Override
  public void write(int region, int offset, byte[] bytes) throws IOException {
    buffer(region).put(offset, bytes);
  }

  @Override
  public void read(int region, int offset, byte[] bytes) throws IOException {
    try {
      buffer(region).get(offset, bytes);
    } catch (IllegalStateException e) {
      throw new IOException("The memory has been freed", e);
    }
  }

  private ByteBuffer buffer(int region) throws IOException {
    ByteBuffer buffer = buffers.get(region);
    if (buffer == null) {
      throw new IOException("The memory has been freed");
    }
    return buffer;
  }

  @Override
  public boolean isFallible() {
    return false;
  }

  @Override
  public void close() {
    for (int i = 0; i < buffers.length(); i++) {
      buffers.set(i, null);
    }
    try {
      if (arena != null) {
        arena.close();
      }
    } catch (Exception e) {
      warnings.once(Warnings.Kind.MEMORY, "could not free its offHeap", e);
    }
  }
}
