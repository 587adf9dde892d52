package dev.satsuma.jcache.internal.copy;

/** Abandons a direct copy. It never reaches the caller, so it carries no stack trace. */
final class NeedsSerialization extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Class<?> type;

  /** The reason continues a sentence whose subject is the object. */
  NeedsSerialization(Object object, String reason) {
    super(reason, null, false, false);
    this.type = object.getClass();
  }

  /** Returns the class of the object that cannot be copied directly. */
  Class<?> type() {
    return type;
  }
}
