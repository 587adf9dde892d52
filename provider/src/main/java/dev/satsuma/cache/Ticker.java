package dev.satsuma.cache;

/** The source of time for expiry and refresh. Replace it to test them without waiting. */
@FunctionalInterface
public interface Ticker {
  /** Returns nanoseconds since an arbitrary origin. Only differences matter, so it may overflow. */
  long read();
}
