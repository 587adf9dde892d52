package dev.satsuma.tiers.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.LowerTier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The lower tiers as the engine sees them under its locks: the transits, and nothing slower. */
final class Handover<K, V> implements LowerTier<K, V> {
  private final TransitTable<K, V> transits;
  private final Consumer<K> movingUp;

  /** It needs the engine, which needs this. It is set before the engine has any entry. */
  private @Nullable Mover<K, V> mover;

  Handover(TransitTable<K, V> transits, OpenScans<K> scans) {
    this.transits = transits;
    this.movingUp = scans::movingUp;
  }

  void connect(Mover<K, V> connected) {
    mover = connected;
  }

  @Override
  public @Nullable Runnable demoteLocked(DetachedEntry<K, V> entry) {
    K key = entry.key();
    Transit<K, V> transit = transits.pinWith(entry);
    return transit == null ? null : () -> requireNonNull(mover).finishDemotion(transit, key);
  }

  @Override
  public @Nullable DetachedEntry<K, V> promoteLocked(Object key) {
    return transits.take(key, movingUp);
  }
}
