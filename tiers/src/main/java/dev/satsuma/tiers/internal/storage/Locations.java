package dev.satsuma.tiers.internal.storage;

/**
 * Where a record is, packed into a long that is never zero. From the top: the tier (2 bits), used
 * (1), the record's flags (2), the length in eights (21), the region (17), the offset in eights
 * (21).
 */
final class Locations {
  static final long NONE = 0;
  static final int MAX_REGIONS = 1 << 17;

  static final int DISK = 0;
  static final int OFF_HEAP = 1;

  /** The tier of evicted records that wait on the heap until a listener has heard of them. */
  static final int DEPARTING = 2;

  private static final long USED = 1L << 61;
  private static final int EIGHTS = (1 << 21) - 1;
  private static final long ADDRESS = (1L << 38) - 1;

  private Locations() {}

  static long of(int tier, int region, int offset, byte[] record) {
    return of(tier, (long) region << 21 | offset >> 3, record);
  }

  /** For a tier without regions, in which any number tells records apart. */
  static long of(int tier, long number, byte[] record) {
    return (long) tier << 62
        | (Records.flags(record) & 3L) << 59
        | (long) (Records.length(record) >> 3) << 38
        | (number & ADDRESS);
  }

  static int tier(long location) {
    return (int) (location >>> 62);
  }

  /**
   * Returns whether the record has been read since it was written, which spares it one eviction.
   */
  static boolean isUsed(long location) {
    return (location & USED) != 0;
  }

  static long used(long location) {
    return location | USED;
  }

  static boolean hasFlag(long location, int flag) {
    return (location >>> 59 & flag) != 0;
  }

  static int length(long location) {
    return ((int) (location >>> 38) & EIGHTS) << 3;
  }

  static int region(long location) {
    return (int) (location >>> 21) & (MAX_REGIONS - 1);
  }

  static int offset(long location) {
    return ((int) location & EIGHTS) << 3;
  }
}
