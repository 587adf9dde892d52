package dev.satsuma.tiers.internal.storage;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/**
 * The header of a record. A record is an array whose length is a multiple of eight.
 *
 * <pre>
 * checksum (4 bytes), flags (1), length (3), hash (8), expiry (8), payload
 * </pre>
 */
public final class Records {
  /** The offset of the payload. */
  public static final int HEADER = 24;

  public static final int MAX_LENGTH = (1 << 24) - 8;

  /** The flag of a record whose hash may be another in the next process. */
  public static final int UNSTABLE_HASH = 1;

  /** The flag of a record that is no entry: it is not counted, and nobody hears when it goes. */
  public static final int HIDDEN = 2;

  public static final long NEVER = Long.MAX_VALUE;

  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private Records() {}

  /** Returns the length of a record with so many bytes of payload. */
  public static long lengthFor(long payload) {
    return (HEADER + payload + 7) & -8;
  }

  /** Returns a record whose payload the caller is to fill in. */
  public static byte[] create(long hash, int flags, long expiry, int payload) {
    byte[] record = new byte[(int) lengthFor(payload)];
    INT.set(record, 4, flags << 24 | record.length);
    setHash(record, hash);
    LONG.set(record, 16, expiry);
    return record;
  }

  public static int flags(byte[] record) {
    return record[4];
  }

  static int length(byte[] header) {
    return (int) INT.get(header, 4) & 0xFF_FFFF;
  }

  public static long hash(byte[] record) {
    return (long) LONG.get(record, 8);
  }

  static void setHash(byte[] record, long hash) {
    LONG.set(record, 8, hash);
  }

  public static long expiry(byte[] record) {
    return (long) LONG.get(record, 16);
  }

  /**
   * Writes the checksum of the rest into the first four bytes. The salt is new whenever a place on
   * the disk is used again, so that what a lost write leaves there does not pass for the new bytes.
   */
  static void seal(byte[] bytes, int salt) {
    INT.set(bytes, 0, checksum(bytes) ^ salt);
  }

  static boolean isIntact(byte[] bytes, int salt) {
    return bytes.length >= Integer.BYTES && (int) INT.get(bytes, 0) == (checksum(bytes) ^ salt);
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, Integer.BYTES, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }
}
