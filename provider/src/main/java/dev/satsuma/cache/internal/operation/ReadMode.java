package dev.satsuma.cache.internal.operation;

/** What a read may do besides finding a value. */
public enum ReadMode {
  /** It may reload a value that is due for a refresh, and call listeners, on this thread. */
  BLOCKING,

  /** It leaves reloads and listeners to other threads. */
  NON_BLOCKING,

  /** It comes before a write that may have nothing to do, so it starts no refresh. */
  NO_REFRESH,

  /** Like {@link #NO_REFRESH}, but it is no lookup for {@code sizing}. */
  FOR_WRITE
}
