package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.size.SizeEstimator;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.format.KeyNames;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * This node's copies of entries, in the engine and under the cache's bound.
 *
 * <p>A read takes a reservation before it asks Redis, and its copy counts only while the
 * reservation does. An invalidation voids the reservation, so it wins whether it comes before the
 * reply, while the value is being decoded, or an hour later. Only reads make copies: Redis tracks
 * nothing else.
 */
final class NearCache<K, V> {
  static final long DEFAULT_SIZE = 10_000;

  /** A copy's own objects: itself, its snapshot and header, its reservation and that one's node. */
  private static final long BOOKKEEPING_BYTES = 184;

  private final LocalStore<K, Copy<K, V>> copies;
  private final Map<String, Reservation<K>> reservations = new ConcurrentHashMap<>();
  private final Ticker ticker;

  /** Moving it on voids every reservation at once. */
  private volatile int generation;

  /** It repeats what a hit needs of the entry, which spares the hit a visit to that object. */
  record Copy<K, V>(
      K key, Reservation<K> reservation, Snapshot<V> entry, V value, boolean eternal) {}

  /** The right to keep one reply. */
  static final class Reservation<K> {
    private static final int VOID = -1;

    final String name;
    private volatile int generation;

    /** The key of the copy, once there is one. */
    private volatile @Nullable K key;

    private Reservation(String name, int generation) {
      this.name = name;
      this.generation = generation;
    }
  }

  NearCache(StoreSetup<K, V> setup, KeyNames names) {
    this.ticker = setup.ticker();
    this.copies =
        LocalStores.open(
            setup,
            bounds(setup.configuration()),
            Lifetimes.eternal(),
            weigher(setup),
            new Evictions(setup, names));
  }

  private static <K, V> @Nullable Weigher<K, Copy<K, V>> weigher(StoreSetup<K, V> setup) {
    if (setup.configuration().getMaximumBytes() != null) {
      return (key, copy) -> {
        long bookkeeping = BOOKKEEPING_BYTES + SizeEstimator.sizeOf(copy.reservation().name);
        return (int)
            Math.min(Integer.MAX_VALUE, SizeEstimator.weigh(key, copy.value()) + bookkeeping);
      };
    }
    Weigher<? super K, ? super V> weigher = setup.weigher();
    return weigher == null ? null : (key, copy) -> weigher.weigh(key, copy.value());
  }

  private static <K, T> SatsumaConfiguration<K, T> bounds(SatsumaConfiguration<K, ?> shared) {
    var near = new SatsumaConfiguration<K, T>();
    near.setEviction(shared.getEviction()).setSoftValues(shared.isSoftValues());
    Optional.ofNullable(shared.getInitialCapacity()).ifPresent(near::setInitialCapacity);
    Optional.ofNullable(shared.getConcurrencyLevel()).ifPresent(near::setConcurrencyLevel);
    if (shared.getMaximumBytes() != null) {
      return near.setMaximumBytes(shared.getMaximumBytes());
    }
    Long weight = shared.getMaximumWeight();
    Long size = shared.getMaximumSize();
    return weight != null
        ? near.setMaximumWeight(weight)
        : near.setMaximumSize(size != null ? size : DEFAULT_SIZE);
  }

  /** Returns the key's copy, if it has one that still counts. */
  @Nullable Copy<K, V> get(K key) {
    Copy<K, V> copy = copies.get(key);
    return copy != null && counts(copy) ? copy : null;
  }

  private boolean counts(Copy<K, V> copy) {
    return copy.reservation().generation == generation
        && (copy.eternal() || !copy.entry().isOver(ticker.read()));
  }

  /**
   * Returns a reservation for a read that is about to be sent, or null if the bound is 0 or another
   * read of the name is under way: taking its place could keep a busy key from ever being kept.
   */
  @Nullable Reservation<K> issue(String name) {
    if (copies.policy().maximum().orElseThrow() == 0) {
      return null;
    }
    Reservation<K> earlier = reservations.get(name);
    if (earlier != null && earlier.key != null) {
      cancel(earlier);
    }
    var reservation = new Reservation<K>(name, generation);
    return reservations.putIfAbsent(name, reservation) == null ? reservation : null;
  }

  /** Keeps what a read found, unless it was overtaken. The key becomes the cache's own. */
  void keep(Reservation<K> reservation, K key, Snapshot<V> entry) {
    reservation.key = key;
    if (reservation.generation == generation) {
      copies.write(
          key,
          new Copy<>(key, reservation, entry, entry.value(), entry.isEternal()),
          Condition.ALWAYS);
    }
    // An invalidation during that write found nothing to remove.
    if (reservation.generation != generation) {
      cancel(reservation);
    }
  }

  /** Gives back a reservation unless {@link #keep} has used it. */
  void returnIfUnused(@Nullable Reservation<K> reservation) {
    if (reservation != null && reservation.key == null) {
      cancel(reservation);
    }
  }

  void invalidate(String name) {
    Reservation<K> reservation = reservations.get(name);
    if (reservation != null) {
      cancel(reservation);
    }
  }

  void invalidateAll() {
    synchronized (this) {
      generation = (generation + 1) & Integer.MAX_VALUE;
    }
    reservations.values().forEach(this::cancel);
  }

  private void cancel(Reservation<K> reservation) {
    retire(reservation);
    K key = reservation.key;
    if (key != null) {
      copies.write(key, null, Condition.ALWAYS);
    }
  }

  private void retire(Reservation<K> reservation) {
    // Void first: whoever finds no reservation under the name must be sure that no copy counts.
    reservation.generation = Reservation.VOID;
    reservations.remove(reservation.name, reservation);
  }

  /** Removes the copies that have run out, which Redis would otherwise report in its own time. */
  void cleanUp() {
    copies.cleanUp();
    copies
        .entries()
        .forEachRemaining(
            entry -> {
              if (!counts(entry.getValue())) {
                cancel(entry.getValue().reservation());
              }
            });
  }

  long size() {
    return copies.size();
  }

  Policy<K> policy() {
    return copies.policy();
  }

  void close() {
    invalidateAll();
    copies.close();
  }

  private final class Evictions extends SilentObserver<K, Copy<K, V>> {
    private final StoreSetup<K, V> setup;
    private final KeyNames names;

    Evictions(StoreSetup<K, V> setup, KeyNames names) {
      this.setup = setup;
      this.names = names;
    }

    @Override
    public boolean wants(RemovalCause cause) {
      return cause.wasEvicted() && cause != RemovalCause.EXPIRED;
    }

    @Override
    public void removed(RemovalNotification<K, Copy<K, V>> notification) {
      Copy<K, V> copy = notification.getValue();
      K key = notification.getKey();
      Reservation<K> reservation =
          copy != null
              ? copy.reservation()
              : key != null ? reservations.get(names.entry(key)) : null;
      if (reservation != null) {
        retire(reservation);
      }
    }

    @Override
    public void countEviction(RemovalCause cause) {
      setup.observer().countEviction(cause);
    }
  }
}
