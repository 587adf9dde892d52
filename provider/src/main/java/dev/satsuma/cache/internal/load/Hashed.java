package dev.satsuma.cache.internal.load;

/** A key that a loader is called for, known only by its hash. */
interface Hashed {
  int hash();
}
