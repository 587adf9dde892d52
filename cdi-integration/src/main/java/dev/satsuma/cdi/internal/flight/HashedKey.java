package dev.satsuma.cdi.internal.flight;

/** A key with its hash fixed, since the method may change the arguments that the key holds. */
record HashedKey(Object value, int hash) {
  static HashedKey of(Object value) {
    return new HashedKey(value, value.hashCode());
  }

  boolean matches(HashedKey other) {
    return hash == other.hash && value.equals(other.value);
  }
}
