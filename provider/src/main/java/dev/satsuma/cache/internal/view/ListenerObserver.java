package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalListener;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.notification.Observer;
import org.jspecify.annotations.Nullable;

/** Passes an engine's removals to the statistics and to the user's listener, if there is one. */
public record ListenerObserver<K, V>(
    @Nullable RemovalListener<K, V> listener, boolean blocksKeys, StatsCounter stats)
    implements Observer<K, V> {
  @Override
  public boolean wants(RemovalCause cause) {
    return listener != null;
  }

  @Override
  public void removed(RemovalNotification<K, V> notification) {
    requireNonNull(listener).onRemoval(notification);
  }

  @Override
  public void countEviction(RemovalCause cause) {
    stats.eviction();
  }

  @Override
  public void countStaleHit() {
    stats.staleHit();
  }
}
