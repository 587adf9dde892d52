package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An entry that left a cache, and why. Equality is that of {@link Map.Entry}: it omits the cause.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public final class RemovalNotification<K, V> implements Map.Entry<@Nullable K, @Nullable V> {
  private final @Nullable K key;
  private final @Nullable V value;
  private final RemovalCause cause;

  private RemovalNotification(@Nullable K key, @Nullable V value, RemovalCause cause) {
    this.key = key;
    this.value = value;
    this.cause = requireNonNull(cause, "cause");
  }

  /** Returns a notification, for testing a listener. */
  public static <K, V> RemovalNotification<K, V> create(
      @Nullable K key, @Nullable V value, RemovalCause cause) {
    return new RemovalNotification<>(key, value, cause);
  }

  /** Returns the key, which can be null only if the cause is {@code COLLECTED}. */
  @Override
  public @Nullable K getKey() {
    return key;
  }

  /** Returns the value, which can be null only if the cause is {@code COLLECTED}. */
  @Override
  public @Nullable V getValue() {
    return value;
  }

  /** Returns why the entry left. */
  public RemovalCause getCause() {
    return cause;
  }

  /** Returns whether the cache removed the entry of its own accord. */
  public boolean wasEvicted() {
    return cause.wasEvicted();
  }

  /** Always throws: the entry is no longer in the cache. */
  @Override
  public V setValue(@Nullable V value) {
    throw new UnsupportedOperationException("a removal notification cannot be changed");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Map.Entry<?, ?> entry
        && Objects.equals(key, entry.getKey())
        && Objects.equals(value, entry.getValue());
  }

  @Override
  public int hashCode() {
    return Objects.hashCode(key) ^ Objects.hashCode(value);
  }

  @Override
  public String toString() {
    return key + "=" + value;
  }
}
