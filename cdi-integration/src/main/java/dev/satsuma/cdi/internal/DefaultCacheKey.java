package dev.satsuma.cdi.internal;

import java.util.Arrays;
import java.util.function.Predicate;
import javax.cache.annotation.GeneratedCacheKey;
import org.jspecify.annotations.Nullable;

/**
 * The standard's default key: the key parameters, compared deeply, without the method.
 *
 * <p>The class name and the serial form, one field named {@code parameters}, are fixed: keys
 * outlive a release in remote caches, and the Redis module recognises this class by them.
 */
public final class DefaultCacheKey implements GeneratedCacheKey {
  private static final long serialVersionUID = 1L;

  @SuppressWarnings("serial") // Only a cache that copies its keys needs serializable arguments.
  private final @Nullable Object[] parameters;

  /** Not serialized, because the hash of an enum or a class differs between JVMs. */
  private transient int hash;

  /** Creates a key that keeps the array, which the caller must not change afterwards. */
  public DefaultCacheKey(@Nullable Object[] parameters) {
    this.parameters = parameters;
    this.hash = Arrays.deepHashCode(parameters);
  }

  /** Tells whether every parameter passes a test. */
  public boolean allMatch(Predicate<@Nullable Object> test) {
    return Arrays.stream(parameters).allMatch(test);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DefaultCacheKey key
        && hashCode() == key.hashCode()
        && Arrays.deepEquals(parameters, key.parameters);
  }

  @Override
  public int hashCode() {
    int known = hash;
    if (known == 0) {
      // A copy computes it on first use: by then even a cyclic graph has been read in full.
      known = Arrays.deepHashCode(parameters);
      hash = known;
    }
    return known;
  }

  @Override
  public String toString() {
    return Arrays.deepToString(parameters);
  }
}
