package dev.satsuma.cache.internal.expiry;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.internal.Lifetimes;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A user's {@link Expiry} as the engine's rule. */
public record ExpiryRule<K, V>(Expiry<? super K, ? super V> expiry) implements Lifetimes<K, V> {
  @Override
  public long onCreate(K key, V value) {
    return Lifetimes.nanos(
        requireNonNull(expiry.afterCreate(key, value), "Expiry.afterCreate returned null"));
  }

  @Override
  public long onUpdate(K key, V value) {
    return nanosOrKeep(expiry.afterUpdate(key, value));
  }

  @Override
  public long onRead(K key, V value) {
    return nanosOrKeep(expiry.afterRead(key, value));
  }

  private static long nanosOrKeep(@Nullable Duration lifetime) {
    return lifetime == null ? KEEP : Lifetimes.nanos(lifetime);
  }
}
