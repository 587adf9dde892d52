package dev.satsuma.jcache.internal.store;

/** What only a shared store can count. */
public enum SharedCount {
  NEAR_HIT,
  FAR_HIT,
  FAILURE,
  UNREADABLE
}
