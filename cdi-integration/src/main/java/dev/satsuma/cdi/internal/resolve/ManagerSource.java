package dev.satsuma.cdi.internal.resolve;

import javax.cache.CacheManager;

/** Where a part of the application gets its manager. */
sealed interface ManagerSource permits DefaultManager, ProducedManager {
  CacheManager get();

  /** Tells whether every call sees the same manager, which one in a request's scope is not. */
  boolean isLasting();

  /** Finds out at deployment, as far as is possible then, whether {@link #get} can work. */
  void check();
}
