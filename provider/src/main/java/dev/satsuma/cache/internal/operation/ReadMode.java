package dev.satsuma.cache.internal.operation;

/** What a read may do besides finding a value. */
public enum ReadMode {
  /** It may reload a value that is due for a refresh, and call listeners, on this thread. */
  BLOCKING,

  /** It leaves reloads and listeners to other threads. */
  NON_BLOCKING,

  /** It is a write that found nothing to do, so it starts no refresh. */
  NO_REFRESH
}
