package dev.satsuma.jcache.internal.copy;

/** Abandons a direct copy. It never reaches the caller, so it carries no stack trace. */
final class NeedsSerialization extends RuntimeException {
  private static final long serialVersionUID = 1;

  @SuppressWarnings("StaticAssignmentOfThrowable") // It has no trace, cause or suppressed list.
  static final NeedsSerialization INSTANCE = new NeedsSerialization();

  private NeedsSerialization() {
    super(null, null, false, false);
  }
}
