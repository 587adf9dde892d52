package dev.satsuma.cache.internal.sizing;

/**
 * Chooses keys by their hashes. Each key has a rank, and a sample is the keys that rank below a
 * threshold. So a sample sees every use of its keys, and holds every smaller sample.
 */
final class Sample {
  /** The threshold of the sample that has every key. */
  static final long ALL = 1L << 31;

  private Sample() {}

  /** Returns a number from 0 up to {@link #ALL}, of which each bit depends on the whole hash. */
  static int rank(int hash) {
    long mixed = (hash + 0x632BE59BD9B4E019L) * 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return (int) (mixed >>> 33);
  }

  /** Returns one of 2<sup>bits</sup> places for a key, whatever its rank. */
  static int slot(int hash, int bits) {
    return (hash * 0x9E3779B9) >>> (Integer.SIZE - bits);
  }
}
