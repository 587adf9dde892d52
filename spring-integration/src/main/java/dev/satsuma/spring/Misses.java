package dev.satsuma.spring;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.CacheBuilder;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Counts the changes to each key for which a look-up has missed and a put may follow. Spring does
 * not say when none will, as after a failure or {@code unless}, so only its misses keep a count
 * alive.
 */
final class Misses {
  private final ConcurrentMap<Object, Tally> byKey =
      CacheBuilder.newBuilder().weakValues().<Object, Tally>build().asMap();
  private final AtomicLong clears = new AtomicLong();

  private static final class Tally {
    final AtomicLong changes = new AtomicLong();

    /** Guarded by the key's computation in the map. */
    int openMisses;
  }

  /** Notes a miss. This must come before the value is read from its source. */
  Miss open(Object key) {
    Tally tally =
        byKey.compute(
            key,
            (unused, known) -> {
              Tally shared = known == null ? new Tally() : known;
              shared.openMisses++;
              return shared;
            });
    return new Miss(key, requireNonNull(tally));
  }

  void overtake(Object key) {
    Tally tally = byKey.get(key);
    if (tally != null) {
      tally.changes.incrementAndGet();
    }
  }

  void overtakeAll() {
    clears.incrementAndGet();
  }

  /** One look-up that found nothing. */
  final class Miss {
    final Object key;
    private final Tally tally;
    private final long changesBefore;

    private Miss(Object key, Tally tally) {
      this.key = key;
      this.tally = tally;
      this.changesBefore = changes();
    }

    private long changes() {
      return tally.changes.get() + clears.get();
    }

    boolean isOvertaken() {
      return changes() != changesBefore;
    }

    /** Spares the collector the key's count. It may be called once at most. */
    void close() {
      byKey.computeIfPresent(key, (unused, known) -> without(known));
    }

    private @Nullable Tally without(Tally known) {
      return known == tally && --known.openMisses == 0 ? null : known;
    }
  }
}
