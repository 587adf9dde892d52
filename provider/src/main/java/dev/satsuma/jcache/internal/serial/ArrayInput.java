package dev.satsuma.jcache.internal.serial;

import java.io.InputStream;

/**
 * Reads a part of an array, for one thread. Deserialization reads a few bytes at a time, and the
 * JDK's stream would take its monitor for each.
 */
final class ArrayInput extends InputStream {
  private final byte[] bytes;
  private final int end;
  private int position;

  ArrayInput(byte[] bytes, int offset, int length) {
    this.bytes = bytes;
    this.position = offset;
    this.end = offset + length;
  }

  @Override
  public int read() {
    return position < end ? bytes[position++] & 0xFF : -1;
  }

  @Override
  public int read(byte[] target, int offset, int length) {
    int count = Math.min(length, available());
    System.arraycopy(bytes, position, target, offset, count);
    position += count;
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public int available() {
    return end - position;
  }
}
