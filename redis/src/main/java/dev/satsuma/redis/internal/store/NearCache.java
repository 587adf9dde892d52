package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.format.Names;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * This node's copies of entries, in the engine and under the cache's bound.
 *
 * <p>A read takes a ticket before it asks Redis, and its copy counts only while the ticket does. An
 * invalidation voids the ticket, so it wins whether it comes before the reply, while the value is
 * being decoded, or an hour later. Only reads make copies: Redis tracks nothing else.
 */
final class NearCache<K, V> {
  static final long DEFAULT_SIZE = 10_000;

  private final LocalStore<K, Copy<K, V>> copies;
  private final Map<String, Ticket<K>> tickets = new ConcurrentHashMap<>();
  private final Ticker ticker;

  /** Moving it on voids every ticket at once. */
  private volatile int era;

  /** It repeats what a hit needs of the entry, which spares the hit a visit to that object. */
  record Copy<K, V>(K key, Ticket<K> ticket, Snapshot<V> entry, V value, boolean eternal) {}

  /** The right to keep one reply. */
  static final class Ticket<K> {
    private static final int VOID = -1;

    final String name;
    private volatile int era;

    /** The key of the copy, once there is one. */
    private volatile @Nullable K key;

    private Ticket(String name, int era) {
      this.name = name;
      this.era = era;
    }
  }

  NearCache(StoreSetup<K, V> setup, Names names) {
    this.ticker = setup.ticker();
    Weigher<? super K, ? super V> weigher = setup.weigher();
    this.copies =
        new Evictions(setup, names)
            .open(
                setup,
                bounds(setup.configuration()),
                Lifetimes.eternal(),
                weigher == null ? null : (key, copy) -> weigher.weigh(key, copy.value()));
  }

  private static <K, T> SatsumaConfiguration<K, T> bounds(SatsumaConfiguration<K, ?> shared) {
    var near = new SatsumaConfiguration<K, T>();
    near.setEviction(shared.getEviction()).setSoftValues(shared.isSoftValues());
    Optional.ofNullable(shared.getInitialCapacity()).ifPresent(near::setInitialCapacity);
    Optional.ofNullable(shared.getConcurrencyLevel()).ifPresent(near::setConcurrencyLevel);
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
    return copy.ticket().era == era && (copy.eternal() || !copy.entry().isOver(ticker.read()));
  }

  /**
   * Returns a ticket for a read that is about to be sent, or null if the bound is 0 or another read
   * of the name is under way: taking its place could keep a busy key from ever being kept.
   */
  @Nullable Ticket<K> issue(String name) {
    if (copies.policy().maximum().orElseThrow() == 0) {
      return null;
    }
    Ticket<K> earlier = tickets.get(name);
    if (earlier != null && earlier.key != null) {
      cancel(earlier);
    }
    var ticket = new Ticket<K>(name, era);
    return tickets.putIfAbsent(name, ticket) == null ? ticket : null;
  }

  /** Keeps what a read found, unless it was overtaken. The key becomes the cache's own. */
  void keep(Ticket<K> ticket, K key, Snapshot<V> entry) {
    ticket.key = key;
    if (ticket.era == era) {
      copies.write(
          key, new Copy<>(key, ticket, entry, entry.value(), entry.isEternal()), Condition.ALWAYS);
    }
    // An invalidation during that write found nothing to remove.
    if (ticket.era != era) {
      cancel(ticket);
    }
  }

  /** Gives back a ticket unless {@link #keep} has used it. */
  void returnIfUnused(@Nullable Ticket<K> ticket) {
    if (ticket != null && ticket.key == null) {
      cancel(ticket);
    }
  }

  void invalidate(String name) {
    Ticket<K> ticket = tickets.get(name);
    if (ticket != null) {
      cancel(ticket);
    }
  }

  void invalidateAll() {
    synchronized (this) {
      era = (era + 1) & Integer.MAX_VALUE;
    }
    tickets.values().forEach(this::cancel);
  }

  private void cancel(Ticket<K> ticket) {
    retire(ticket);
    K key = ticket.key;
    if (key != null) {
      copies.write(key, null, Condition.ALWAYS);
    }
  }

  private void retire(Ticket<K> ticket) {
    // Void first: whoever finds no ticket under the name must be sure that no copy counts.
    ticket.era = Ticket.VOID;
    tickets.remove(ticket.name, ticket);
  }

  /** Removes the copies that have run out, which Redis would otherwise report in its own time. */
  void cleanUp() {
    copies.cleanUp();
    copies
        .entries()
        .forEachRemaining(
            entry -> {
              if (!counts(entry.getValue())) {
                cancel(entry.getValue().ticket());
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

  private final class Evictions extends Local<K, Copy<K, V>> {
    private final StoreSetup<K, V> setup;
    private final Names names;

    Evictions(StoreSetup<K, V> setup, Names names) {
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
      Ticket<K> ticket =
          copy != null ? copy.ticket() : key != null ? tickets.get(names.entry(key)) : null;
      if (ticket != null) {
        retire(ticket);
      }
    }

    @Override
    public void countEviction(RemovalCause cause) {
      setup.observer().countEviction(cause);
    }
  }
}
