package dev.satsuma.cache;

/** Why an entry left a cache. */
public enum RemovalCause {
  /** The user removed it. */
  EXPLICIT,

  /** A write or a refresh gave its key another value. */
  REPLACED,

  /** The garbage collector took its weak key, or its weak or soft value. */
  COLLECTED,

  /** Its lifetime ended. */
  EXPIRED,

  /** It was evicted to keep the cache within its bound. */
  SIZE;

  /** Returns whether the cache removed the entry of its own accord. */
  public boolean wasEvicted() {
    return this != EXPLICIT && this != REPLACED;
  }
}
