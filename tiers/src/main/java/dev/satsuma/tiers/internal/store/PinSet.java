package dev.satsuma.tiers.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Failures;
import java.util.Collection;
import java.util.IdentityHashMap;

/**
 * The pins of one operation, by the instances of its keys. Closing ends those that it still has.
 */
final class PinSet<K, V> implements AutoCloseable {
  private final Mover<K, V> mover;
  private final IdentityHashMap<K, Mover<K, V>.Pin> pins = new IdentityHashMap<>(1);

  PinSet(Mover<K, V> mover) {
    this.mover = mover;
  }

  /** Pins some distinct keys, and fetches their entries. */
  void fetch(Collection<K> keys) {
    for (K key : keys) {
      Mover<K, V>.Pin pin = mover.pin(key);
      pins.put(key, pin);
      pin.fetch();
    }
  }

  /** Returns a key's pin, which the caller must then close. */
  Mover<K, V>.Pin handOver(K key) {
    return requireNonNull(pins.remove(key));
  }

  @Override
  public void close() {
    Failures.forEach(pins.values(), Mover.Pin::close);
  }
}
