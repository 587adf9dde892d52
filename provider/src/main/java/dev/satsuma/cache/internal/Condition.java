package dev.satsuma.cache.internal;

/** When a plain write applies. */
public enum Condition {
  ALWAYS,

  /** Finding the key present counts as a use of it, though not as an access for JCache's expiry. */
  IF_ABSENT,

  IF_PRESENT;

  public boolean holds(boolean present) {
    return this == ALWAYS || present == (this == IF_PRESENT);
  }
}
