package dev.satsuma.jcache.internal;

/** The standard's {@code unwrap}. */
public final class Unwrapping {
  private Unwrapping() {}

  /** Returns the object as the given type, or refuses with a message led by {@code subject}. */
  public static <T> T as(Class<T> type, Object object, String subject) {
    if (!type.isInstance(object)) {
      throw new IllegalArgumentException(subject + " of Satsuma is not a " + type.getName());
    }
    return type.cast(object);
  }
}
