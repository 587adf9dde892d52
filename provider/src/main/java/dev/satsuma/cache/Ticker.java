package dev.satsuma.cache;

/** The source of time for expiry and refresh. Replace it to test them without waiting. */
@FunctionalInterface
public interface Ticker {
  /**
   * Returns nanoseconds since an arbitrary origin. Only differences matter, so it may overflow. It
   * is called under the cache's locks, so it must be quick and must not use the cache.
   */
  long read();

  /** Returns the ticker that reads {@link System#nanoTime}. */
  static Ticker systemTicker() {
    return SystemTicker.INSTANCE;
  }
}
