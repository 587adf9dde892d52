package dev.satsuma.cache;

/** How a read finds out whether its entry has expired. */
public enum ClockMode {
  /** Every read of an entry that has a deadline reads the clock. This is the default. */
  EXACT,

  /**
   * While the cache is busy, a read skips the system clock if its entry had over 30 seconds left at
   * a reading of that clock which is at most about 100 ms old. Reads nearer to a deadline or a
   * refresh use the exact clock, and so do all writes, so entries still expire on time.
   *
   * <p>A timer thread retires each reading, and ends when the cache is no longer busy. In the worst
   * case that thread is kept from running for over 30 seconds, as when the whole process is
   * suspended. Until it runs, a read may then return a value that expired in the meantime.
   *
   * <p>Where reads extend an entry's life, those that share a reading count as one, so the entry
   * may expire early by the age of that reading. A cache with its own {@link Ticker} always reads
   * it.
   */
  COARSE
}
