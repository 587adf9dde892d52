package dev.satsuma.jcache;

/** What a test may turn on in a cache. */
enum Feature {
  NOTHING,
  LOADER,
  WRITER,
  /** A synchronous listener. */
  LISTENER,
  /** A refresh after two seconds. */
  REFRESH,
  /** The standard policy of ten seconds from creation. */
  TEN_SECONDS,
  /** The same lifetime from a user's class, which makes every write hold its key. */
  OWN_POLICY,
  BY_REFERENCE
}
