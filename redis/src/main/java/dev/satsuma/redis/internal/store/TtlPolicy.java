package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Request;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a cache's expiry rules into the milliseconds that the scripts take. */
final class TtlPolicy<K, V> {
  static final long FOREVER = -1;
  static final long KEEP = -2;

  /** A read moves a deadline only if that gains more than this share of the lifetime. */
  private static final int SLACK_DIVISOR = 16;

  /** How far rounding can put two computations of one moment apart. */
  private static final long ROUNDING = 2;

  private final Lifetimes<K, V> rule;
  private final Ticker ticker;
  private final long afterWrite;
  private final long afterAccess;
  private final long refreshAge;
  private final long grace;
  private final double jitter;
  private final boolean readsCount;

  TtlPolicy(StoreSetup<K, V> setup) {
    this.rule = setup.lifetimes();
    this.ticker = setup.ticker();
    this.afterWrite = millis(setup.configuration().getExpireAfterWrite());
    this.afterAccess = millis(setup.configuration().getExpireAfterAccess());
    this.refreshAge = millis(setup.configuration().getRefreshAfterWrite());
    this.grace = Math.max(0, millis(setup.configuration().getStaleIfError()));
    this.jitter = requireNonNullElse(setup.configuration().getExpiryJitter(), 0.0);
    this.readsCount =
        afterAccess != FOREVER
            || !(rule instanceof Lifetimes.Fixed<K, V> fixed && fixed.read() == Lifetimes.KEEP);
  }

  static long millis(@Nullable Duration duration) {
    return duration == null ? FOREVER : millis(Lifetimes.nanos(duration));
  }

  /** Converts one of {@link Lifetimes}' answers, rounding up so that only zero gives zero. */
  static long millis(long nanos) {
    if (nanos == Lifetimes.FOREVER) {
      return FOREVER;
    }
    return nanos == Lifetimes.KEEP ? KEEP : -Math.floorDiv(-nanos, 1_000_000L);
  }

  long onCreate(K key, V value) {
    return millis(rule.onCreate(key, value));
  }

  long onUpdate(K key, V value) {
    return millis(rule.onUpdate(key, value));
  }

  /** Returns the longest that a value may live from its write, whatever the rule says. */
  long limit() {
    return sooner(afterWrite, afterAccess);
  }

  /** Returns for how long after its expiry a value may stand in for a failed load. */
  long grace() {
    return grace;
  }

  /** Returns the largest share that is taken off a lifetime. */
  double jitter() {
    return jitter;
  }

  /**
   * Takes an entry's share off a duration. The share follows from the entry's stamp, as in {@link
   * Scripts#WRITE}, so that every node and every later read arrives at the same one.
   */
  private long shorten(long duration, Snapshot<V> entry) {
    if (jitter == 0 || duration <= 0) {
      return duration;
    }
    long draw = Math.floorMod(entry.header().written(), 1009) * 619L % 1009;
    return (long) Math.ceil(duration * (1 - jitter * draw / 1009));
  }

  boolean isDueForRefresh(Snapshot<V> entry) {
    return entry.age(ticker.read()) >= shorten(refreshAge, entry);
  }

  /** Returns whether a read can move a deadline at all. */
  boolean readsCount() {
    return readsCount;
  }

  /**
   * Asks the rule about a read, and returns the request that moves the deadline, or null if it is
   * near enough. Every move costs all nodes their near copies, so a hot key cannot have one a read.
   */
  @Nullable Request onRead(K key, String name, Snapshot<V> entry) {
    if (!readsCount || entry.header().hasOwnLifetime()) {
      return null;
    }
    long lifetime = shorten(millis(rule.onRead(key, entry.value())), entry);
    long idle = shorten(afterAccess, entry);
    long total = shorten(afterWrite, entry);
    long now = ticker.read();
    long deadline = entry.header().deadline();
    long ruleLeft =
        deadline == 0 ? FOREVER : left(deadline - entry.serverTime(), entry.elapsed(now));
    long ruleWanted = lifetime == KEEP ? ruleLeft : lifetime;
    long wanted = sooner(sooner(ruleWanted, idle), left(total, entry.age(now)));
    if (isNear(ruleLeft, ruleWanted) && isNear(left(entry.ttl(), entry.elapsed(now)), wanted)) {
      return null;
    }
    return Request.idempotent(
        Scripts.TOUCH,
        grace == 0 ? List.of(name) : KeyNames.all(name),
        entry.header().written(),
        lifetime,
        idle,
        total,
        grace);
  }

  private static boolean isNear(long left, long wanted) {
    if (left == FOREVER || wanted == FOREVER) {
      return left == wanted;
    }
    return wanted > 0
        && wanted >= left - ROUNDING
        && wanted <= left + ROUNDING + wanted / SLACK_DIVISOR;
  }

  private static long left(long length, long gone) {
    return length == FOREVER ? FOREVER : Math.max(0, length - gone);
  }

  private static long sooner(long one, long other) {
    return one == FOREVER ? other : other == FOREVER ? one : Math.min(one, other);
  }
}
