package dev.satsuma.cdi.internal.run;

import org.jspecify.annotations.Nullable;

/** A key with its hash fixed, since the method may change the arguments that the key holds. */
public final class HashedKey {
  private final Object key;
  private final int hash;

  public HashedKey(Object key) {
    this.key = key;
    this.hash = key.hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HashedKey that && hash == that.hash && key.equals(that.key);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
