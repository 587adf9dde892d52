package dev.satsuma.cache.internal.sizing;

/** One thing that a caller did with a sampled key. One instance is filled again for each. */
final class Event {
  enum Kind {
    /** A lookup that the real cache answered. */
    HIT,
    MISS,
    /** A write that found an entry, and changed at most its value. */
    USE,
    WRITE,
    REMOVAL
  }

  Kind kind = Kind.HIT;
  int hash;
  int weight;

  /** By the cache's clock, or 0 while no entry has a lifetime. */
  long time;

  /** The lifetime that a write gave, or what is left of that of the entry which was found. */
  long lifetime;

  /** Whether the caller gave that lifetime, rather than the cache's rule. */
  boolean given;
}
