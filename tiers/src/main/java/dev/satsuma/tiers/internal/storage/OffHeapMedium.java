package dev.satsuma.tiers.internal.storage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Regions in native memory, each allocated when it is first needed. */
final class OffHeapMedium implements Medium {
  private final int regionSize;
  private final AtomicReferenceArray<@Nullable ByteBuffer> buffers;
  private final Warnings warnings;
  private final NativeMemory memory = NativeMemory.open();

  OffHeapMedium(Geometry geometry, Warnings warnings) {
    this.regionSize = geometry.regionSize();
    this.buffers = new AtomicReferenceArray<>(geometry.regionCount());
    this.warnings = warnings;
  }

  @Override
  public boolean allocate(int region) {
    try {
      if (buffers.get(region) == null) {
        buffers.set(region, memory.allocate(regionSize));
      }
      return true;
    } catch (OutOfMemoryError | ReflectiveOperationException e) {
      warnings.once(
          Warnings.Kind.MEMORY,
          "got only %d bytes of its offHeap, and goes on with those; raise -XX:MaxDirectMemorySize"
              .formatted((long) region * regionSize),
          e);
      return false;
    }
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
      memory.free();
    } catch (Exception e) {
      warnings.once(Warnings.Kind.MEMORY, "could not free its offHeap", e);
    }
  }
}
