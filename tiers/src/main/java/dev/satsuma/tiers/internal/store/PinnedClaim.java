package dev.satsuma.tiers.internal.store;

import dev.satsuma.cache.internal.ExclusiveClaim;
import org.jspecify.annotations.Nullable;

/** An engine's claim on a key, which keeps the key pinned until it has ended. */
final class PinnedClaim<K, V> implements ExclusiveClaim<K, V> {
  private final ExclusiveClaim<K, V> claim;
  private Mover<K, V>.@Nullable Pin pin;

  PinnedClaim(ExclusiveClaim<K, V> claim, Mover<K, V>.Pin pin) {
    this.claim = claim;
    this.pin = pin;
  }

  ExclusiveClaim<K, V> unwrap() {
    return claim;
  }

  @Override
  public K key() {
    return claim.key();
  }

  @Override
  public @Nullable V value() {
    return claim.value();
  }

  @Override
  public void touch() {
    claim.touch();
  }

  @Override
  public boolean set(V value, long lifetime) {
    return claim.set(value, lifetime);
  }

  @Override
  public void remove() {
    claim.remove();
  }

  @Override
  public void announce(Runnable announcement) {
    claim.announce(announcement);
  }

  @Override
  public void commit() {
    claim.commit();
  }

  @Override
  public void release() {
    claim.release();
  }

  @Override
  public void resumeWaiters() {
    claim.resumeWaiters();
  }

  /** The pin ends in this step, as writing entries down may evict others and call listeners. */
  @Override
  public void notifyListeners() {
    Mover<K, V>.Pin held = pin;
    pin = null;
    try (held) {
      claim.notifyListeners();
    }
  }
}
