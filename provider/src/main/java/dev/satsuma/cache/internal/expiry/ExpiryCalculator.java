package dev.satsuma.cache.internal.expiry;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;
import static dev.satsuma.cache.internal.Lifetimes.KEEP;
import static dev.satsuma.cache.internal.expiry.TimerWheel.add;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.tier.EntryTimes;

/** A cache's expiry and refresh rules, and the arithmetic that turns them into deadlines. */
public final class ExpiryCalculator<K, V> {
  /** On the system's clock, a read does not write to extend a deadline by less than this. */
  private static final long LEAST_EXTENSION = 1_000_000;

  private final boolean systemClock;
  private final Lifetimes<K, V> rule;
  private final long afterWrite;
  private final long afterAccess;
  private final long refreshInterval;
  private final Jitter jitter;
  private final boolean capped;
  private final boolean movedByReads;

  /** Takes up to three expiry rules, of which the earliest deadline wins. */
  public ExpiryCalculator(
      Clock clock,
      Lifetimes<K, V> own,
      long afterWrite,
      long afterAccess,
      long refreshInterval,
      Jitter jitter) {
    this.systemClock = clock.isSystemClock();
    this.afterWrite = afterWrite;
    this.afterAccess = afterAccess;
    this.refreshInterval = refreshInterval;
    this.jitter = jitter;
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

  public Lifetimes<K, V> rule() {
    return rule;
  }

  public boolean expires() {
    return capped || !isEternal(rule);
  }

  public boolean refreshes() {
    return refreshInterval != FOREVER;
  }

  /** Returns whether several rules apply, so that an entry must keep the limit of each. */
  public boolean isCapped() {
    return capped;
  }

  public boolean isMovedByReads() {
    return movedByReads;
  }

  /** Sets the deadlines of an entry that was just written, with the lifetime that the rule gave. */
  public void written(TimedNode node, long lifetime, long now) {
    if (node instanceof TimedNode.Capped limits) {
      if (lifetime != KEEP) {
        limits.ruleLimit = after(now, lifetime, node);
      }
      limits.writeLimit = after(now, afterWrite, node);
      node.deadline = earliest(limits, now);
    } else if (lifetime != KEEP) {
      node.deadline = after(now, lifetime, node);
    }
    scheduleRefresh(node, now);
  }

  /** Like {@link #written}, for a lifetime that the caller gave, and that reads do not move. */
  public void writtenWithLifetime(TimedNode node, long lifetime, long now) {
    long deadline = after(now, lifetime, node);
    if (node instanceof TimedNode.Capped limits) {
      limits.ruleLimit = deadline;
      limits.writeLimit = after(now, afterWrite, node);
    }
    node.deadline = ~deadline;
    scheduleRefresh(node, now);
  }

  private void scheduleRefresh(TimedNode node, long now) {
    if (node instanceof TimedNode.Extended extended) {
      extended.failures = 0;
      extended.refreshAt = after(now, refreshInterval, node);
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
    long next = lifetime == KEEP ? seen : after(now, lifetime, node);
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

  /**
   * Returns whether the deadline is one that a read would have set in the period of this coarse
   * reading, so that another read need not move it.
   */
  public boolean isUpToDate(TimedNode node, long seen, long reading) {
    if (seen < 0) {
      return true;
    }
    // A user's rule is asked at every read, and a second limit is not shown by the deadline.
    if (!(rule instanceof Lifetimes.Fixed<K, V> fixed) || (capped && fixed.read() != KEEP)) {
      return false;
    }
    long next =
        node instanceof TimedNode.Capped limits
            ? earliest(limits, reading)
            : after(reading, fixed.read(), node);
    return seen >= next && seen - next <= CoarseClock.PERIOD;
  }

  /** Shortens times to the most that the rules could have given an entry last used at that time. */
  public EntryTimes withinRules(EntryTimes times, long lastUse) {
    long longest =
        rule instanceof Lifetimes.Fixed<K, V> fixed
            ? Math.max(fixed.create(), Math.max(fixed.update(), fixed.read()))
            : FOREVER;
    long ruleLimit = Math.min(times.ruleLimit(), since(lastUse, longest));
    long writeLimit = Math.min(times.writeLimit(), since(lastUse, afterWrite));
    long limit = Math.min(Math.min(ruleLimit, writeLimit), since(lastUse, afterAccess));
    boolean own = times.kind() == EntryTimes.Kind.OWN_LIFETIME;
    return new EntryTimes(
        times.kind(),
        own ? times.deadline() : Math.min(times.deadline(), limit),
        own ? times.ruleLimit() : ruleLimit,
        writeLimit,
        refreshes() ? Math.min(times.reloadAt(), since(lastUse, refreshInterval)) : FOREVER,
        times.failures());
  }

  /** The time is negative, so the sum cannot overflow. */
  private static long since(long time, long duration) {
    return duration == FOREVER ? FOREVER : time + duration;
  }

  private long earliest(TimedNode.Capped limits, long now) {
    return Math.min(Math.min(limits.ruleLimit, limits.writeLimit), after(now, afterAccess, limits));
  }

  private long after(long now, long duration, TimedNode node) {
    return add(now, jitter.shorten(duration, node.hash));
  }
}
