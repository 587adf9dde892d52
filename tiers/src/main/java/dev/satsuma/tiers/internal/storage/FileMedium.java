package dev.satsuma.tiers.internal.storage;

import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Regions in one file, written through a buffer. It reads through a few {@link RandomAccessFile}s,
 * since interrupting any thread would close a shared channel, and a mapping of a file that has been
 * truncated raises errors in whatever code runs next.
 */
final class FileMedium implements Medium {
  private static final int BUFFER = 64 * 1024;
  private static final int HANDLES = Math.min(16, 2 * Runtime.getRuntime().availableProcessors());

  private final int regionSize;
  private final List<Handle> handles = new ArrayList<>();

  /** Guards the bytes that are not in the file yet. */
  private final Lock bufferLock = new ReentrantLock();

  private final byte[] buffer = new byte[BUFFER];
  private int buffered;

  /** Where the buffer belongs. It moves only after the buffer has been written. */
  private volatile long bufferStart;

  /** What {@link #readInOrder} has read ahead. */
  private final byte[] window = new byte[BUFFER];

  private long windowStart;
  private long windowEnd;

  private record Handle(RandomAccessFile file, Lock lock) {}

  FileMedium(Path path, int regionSize) throws IOException {
    this.regionSize = regionSize;
    try {
      for (int i = 0; i < HANDLES; i++) {
        handles.add(new Handle(new RandomAccessFile(path.toFile(), "rw"), new ReentrantLock()));
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  long position(int region, int offset) {
    return (long) region * regionSize + offset;
  }

  @Override
  public boolean allocate(int region) {
    return true;
  }

  @Override
  public void write(int region, int offset, byte[] bytes) throws IOException {
    long position = position(region, offset);
    bufferLock.lock();
    try {
      if (position != bufferStart + buffered || bytes.length > BUFFER - buffered) {
        flush();
        bufferStart = position;
      }
      if (bytes.length > BUFFER) {
        writeFile(position, bytes, bytes.length);
      } else {
        System.arraycopy(bytes, 0, buffer, buffered, bytes.length);
        buffered += bytes.length;
      }
    } finally {
      bufferLock.unlock();
    }
  }

  /** Empties the buffer even if the write fails: its records are then lost, as their sums show. */
  private void flush() throws IOException {
    int length = buffered;
    buffered = 0;
    if (length > 0) {
      writeFile(bufferStart, buffer, length);
    }
  }

  @Override
  public void read(int region, int offset, byte[] bytes) throws IOException {
    long position = position(region, offset);
    if (!readBuffer(position, bytes) && readFile(position, bytes) < bytes.length) {
      throw new EOFException("The file is shorter than what was written to it");
    }
  }

  private boolean readBuffer(long position, byte[] bytes) {
    long distance = position - bufferStart;
    if (distance < 0 || distance >= BUFFER) {
      return false;
    }
    bufferLock.lock();
    try {
      long start = position - bufferStart;
      boolean inside = start >= 0 && start + bytes.length <= buffered;
      if (inside) {
        System.arraycopy(buffer, (int) start, bytes, 0, bytes.length);
      }
      return inside;
    } finally {
      bufferLock.unlock();
    }
  }

  @Override
  public void readInOrder(int region, int offset, byte[] bytes) throws IOException {
    long position = position(region, offset);
    if (offset == 0 || position < windowStart || position + bytes.length > windowEnd) {
      if (position(region, 0) <= bufferStart && bufferStart < position(region + 1, 0)) {
        flushAll();
      }
      windowStart = position;
      windowEnd = position;
      if (bytes.length <= BUFFER) {
        windowEnd += readFile(position, window);
      }
    }
    if (position + bytes.length <= windowEnd) {
      System.arraycopy(window, (int) (position - windowStart), bytes, 0, bytes.length);
    } else {
      read(region, offset, bytes);
    }
  }

  private void flushAll() throws IOException {
    bufferLock.lock();
    try {
      flush();
    } finally {
      bufferLock.unlock();
    }
  }

  /** Returns when all that was written is on the device. */
  void force() throws IOException {
    flushAll();
    handles.get(0).file().getFD().sync();
  }

  long length() throws IOException {
    return handles.get(0).file().length();
  }

  /** Cuts the file, if it is longer than this. No other thread uses the medium yet. */
  void truncate(long length) throws IOException {
    windowEnd = windowStart;
    if (length() > length) {
      handles.get(0).file().setLength(length);
    }
  }

  private void writeFile(long position, byte[] bytes, int length) throws IOException {
    Handle handle = acquire();
    try {
      handle.file().seek(position);
      handle.file().write(bytes, 0, length);
    } finally {
      handle.lock().unlock();
    }
  }

  /** Fills as much of the array as the file has, and returns how much that is. */
  private int readFile(long position, byte[] bytes) throws IOException {
    Handle handle = acquire();
    try {
      handle.file().seek(position);
      int filled = 0;
      for (int count = 0; count >= 0 && (filled += count) < bytes.length; ) {
        count = handle.file().read(bytes, filled, bytes.length - filled);
      }
      return filled;
    } finally {
      handle.lock().unlock();
    }
  }

  /** A thread tries its own handle first, so that each handle tends to stay with one core. */
  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  private Handle acquire() {
    int first = Thread.currentThread().hashCode() & Integer.MAX_VALUE >> 1;
    for (int i = 0; i < HANDLES; i++) {
      Handle handle = handles.get((first + i) % HANDLES);
      if (handle.lock().tryLock()) {
        return handle;
      }
    }
    Handle handle = handles.get(first % HANDLES);
    handle.lock().lock();
    return handle;
  }

  @Override
  public boolean isFallible() {
    return true;
  }

  @Override
  public void close() {
    for (Handle handle : handles) {
      handle.lock().lock();
      try {
        handle.file().close();
      } catch (IOException ignored) {
        // Whatever had to last has been forced.
      } finally {
        handle.lock().unlock();
      }
    }
  }
}
