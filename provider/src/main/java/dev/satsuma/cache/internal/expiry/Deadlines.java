package dev.satsuma.cache.internal.expiry;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;
import static dev.satsuma.cache.internal.Lifetimes.KEEP;
import static dev.satsuma.cache.internal.expiry.TimerWheel.add;

import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.TimedNode;

/** A cache's clock and expiry rules, and the arithmetic that turns them into deadlines. */
public final class Deadlines<K, V> {
  /** On the system's clock, a read does not write to extend a deadline by less than this. */
  private static final long LEAST_EXTENSION = 1_000_000;

  private final Ticker ticker;
  private final long origin;
  private final boolean systemClock;
  private final Lifetimes<K, V> rule;
  private final long afterWrite;
  private final long afterAccess;
  private final boolean capped;
  private final boolean movedByReads;

  /** Takes up to three rules, of which the earliest deadline wins. */
  public Deadlines(Ticker ticker, Lifetimes<K, V> own, long afterWrite, long afterAccess) {
    this.ticker = ticker;
    this.origin = ticker.read();
    this.systemClock = ticker.equals(Ticker.systemTicker());
    this.afterWrite = afterWrite;
    this.afterAccess = afterAccess;
    boolean hasOwn = !isEternal(own);
    this.capped =
        (hasOwn ? 1 : 0) + (afterWrite == FOREVER ? 0 : 1) + (afterAccess == FOREVER ? 0 : 1) > 1;
    if (capped || (afterWrite == FOREVER && afterAccess == FOREVER)) {
      this.rule = own;
    } else if (afterWrite != FOREVER) {
      this.rule = new Lifetimes.Fixed<>(afterWrite, afterWrite, KEEP);
    } else {
      this.rule = new Lifetimes.Fixed<>(afterAccess, afterAccess, afterAccess);
    }
    this.movedByReads =
        afterAccess != FOREVER
            || !(rule instanceof Lifetimes.Fixed<K, V> fixed && fixed.read() == KEEP);
  }

  /** Avoids the record's own {@code equals}, whose bootstrap pins its class loader on JDK 17. */
  private static boolean isEternal(Lifetimes<?, ?> rule) {
    return rule instanceof Lifetimes.Fixed<?, ?> fixed
        && fixed.create() == FOREVER
        && fixed.update() == FOREVER
        && fixed.read() == KEEP;
  }

  /** Returns the nanoseconds since the cache was built, so that times never overflow. */
  public long now() {
    return Math.max(0, ticker.read() - origin);
  }

  public Lifetimes<K, V> rule() {
    return rule;
  }

  public boolean expires() {
    return capped || !isEternal(rule);
  }

  public boolean isCapped() {
    return capped;
  }

  public boolean isMovedByReads() {
    return movedByReads;
  }

  /**
   * Sets the deadline of an entry that was just written.
   *
   * @param given whether the caller gave the lifetime, rather than the rule
   */
  public void written(TimedNode node, long lifetime, boolean given, long now) {
    if (node instanceof TimedNode.Capped limits) {
      if (lifetime != KEEP) {
        limits.ruleLimit = add(now, lifetime);
      }
      limits.writeLimit = add(now, afterWrite);
      node.deadline = given ? ~add(now, lifetime) : earliest(limits, now);
    } else if (lifetime != KEEP) {
      node.deadline = given ? ~add(now, lifetime) : add(now, lifetime);
    }
  }

  /**
   * Moves the deadline of an entry that was read, unless a write has changed it from {@code seen}.
   *
   * @return whether it moved earlier, so that the entry must be scheduled again
   */
  public boolean read(TimedNode node, long seen, long lifetime, long now) {
    if (seen < 0) {
      return false;
    }
    long next = lifetime == KEEP ? seen : add(now, lifetime);
    if (node instanceof TimedNode.Capped limits) {
      if (lifetime != KEEP && node.deadline == seen) {
        limits.ruleLimit = next;
      }
      next = earliest(limits, now);
    }
    long negligible = systemClock ? Math.min(LEAST_EXTENSION, (next - now) >> 10) : 0;
    if (next >= seen && next - seen <= negligible) {
      return false;
    }
    return node.compareAndSetDeadline(seen, next) && next < seen;
  }

  private long earliest(TimedNode.Capped limits, long now) {
    return Math.min(Math.min(limits.ruleLimit, limits.writeLimit), add(now, afterAccess));
  }
}
