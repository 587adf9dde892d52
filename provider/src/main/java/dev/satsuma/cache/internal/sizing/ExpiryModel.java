package dev.satsuma.cache.internal.sizing;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;
import static dev.satsuma.cache.internal.Lifetimes.KEEP;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.expiry.TimerWheel;
import org.jspecify.annotations.Nullable;

/**
 * Gives the simulations' entries their deadlines. An entry that a simulation loads while the real
 * cache hits lives from then on, so the real entry's deadline is of no use.
 *
 * <p>Fixed lifetimes are applied as the engine does. A user's rule cannot be asked without the key
 * and value, so its last answers are remembered by hash. Keys may share a place, and then one takes
 * the other's lifetime.
 */
public final class ExpiryModel {
  private static final int BITS = 11;

  /** Null for a user's rule. */
  private final Lifetimes.@Nullable Fixed<?, ?> fixed;

  private final long afterWrite;
  private final long afterAccess;
  private final double jitter;
  private final boolean refreshes;

  /** The lifetimes that were last given on a write and on a read, or 0 if there was none. */
  private final float[] written = new float[1 << BITS];

  private final float[] read;

  /** Whether the rule is known to move deadlines on reads. A late view of it does no harm. */
  private boolean ruleSlides;

  /** The simulations' time, which stands still while they are not told of events. */
  private long now;

  /** The cache's time at the last event, or -1 after a gap. */
  private long lastEvent = -1;

  /** Takes a cache's options of these names. */
  public ExpiryModel(
      Lifetimes<?, ?> rule,
      long afterWrite,
      long afterAccess,
      long refreshAfterWrite,
      double jitter) {
    this.fixed = rule instanceof Lifetimes.Fixed<?, ?> constant ? constant : null;
    this.afterWrite = afterWrite;
    this.afterAccess = afterAccess;
    this.refreshes = refreshAfterWrite != FOREVER;
    this.jitter = jitter;
    this.read = new float[fixed == null ? 1 << BITS : 0];
    this.ruleSlides = fixed != null && fixed.read() != KEEP;
  }

  /** Returns whether entries can expire without being given a lifetime of their own. */
  boolean hasRules() {
    return fixed == null
        || ruleSlides
        || Math.min(afterWrite, afterAccess) != FOREVER
        || fixed.create() != FOREVER
        || (fixed.update() != FOREVER && fixed.update() != KEEP);
  }

  /** Returns whether reads keep an entry from expiring, by having it reloaded. */
  boolean refreshes() {
    return refreshes;
  }

  long now() {
    return now;
  }

  /** Moves the time on to an event, and notes what the event says of its key's lifetime. */
  void advanceTo(Event event) {
    if (lastEvent >= 0 && event.time > lastEvent) {
      now += event.time - lastEvent;
    }
    lastEvent = Math.max(lastEvent, event.time);
    if (event.kind == Event.Kind.WRITE
        && event.lifetime != KEEP
        && (event.given || fixed == null)) {
      written[slot(event.hash)] = (float) event.lifetime;
    }
  }

  /** Leaves out the time until the next event, as the events in it were left out. */
  void skipGap() {
    lastEvent = -1;
  }

  /** Notes what a user's rule has said of a read. Any thread may call it, without a lock. */
  void ruleAnsweredRead(int hash, long lifetime) {
    float answer = lifetime == KEEP ? 0 : (float) Math.max(1, lifetime);
    int slot = slot(hash);
    if (read[slot] != answer) {
      read[slot] = answer;
      ruleSlides = true;
    }
  }

  void onCreate(MiniTable table, int entry, Event event) {
    long lifetime;
    if (fixed != null && !event.given) {
      lifetime = fixed.create();
    } else if (event.kind == Event.Kind.WRITE && event.lifetime != KEEP) {
      lifetime = event.lifetime;
    } else {
      lifetime = Math.max(Math.max(0, event.lifetime), (long) written[slot(event.hash)]);
    }
    onWrite(table, entry, after(lifetime, event.hash), event.given);
  }

  void onUpdate(MiniTable table, int entry, Event event) {
    long lifetime = fixed == null || event.given ? event.lifetime : fixed.update();
    long byRule;
    if (lifetime != KEEP) {
      byRule = after(lifetime, event.hash);
    } else if (ruleSlides) {
      byRule = table.deadline(entry);
    } else {
      byRule = fixed != null && fixed.create() == FOREVER ? FOREVER : limit(table, entry);
    }
    onWrite(table, entry, byRule, event.given);
  }

  private void onWrite(MiniTable table, int entry, long byRule, boolean given) {
    if (given) {
      table.setDeadline(entry, byRule, -1);
    } else {
      int hash = table.hash(entry);
      long limit = Math.min(after(afterWrite, hash), ruleSlides ? FOREVER : byRule);
      setDeadline(table, entry, Math.min(byRule, after(afterAccess, hash)), limit);
    }
  }

  void onRead(MiniTable table, int entry) {
    if ((ruleSlides || afterAccess != FOREVER) && table.slack(entry) >= 0) {
      int hash = table.hash(entry);
      long lifetime = ruleSlides ? lifetimeAfterRead(hash) : FOREVER;
      if (lifetime != KEEP) {
        setDeadline(
            table, entry, after(Math.min(lifetime, afterAccess), hash), limit(table, entry));
      }
    }
  }

  private long lifetimeAfterRead(int hash) {
    if (fixed != null) {
      return fixed.read();
    }
    float answer = read[slot(hash)];
    return answer == 0 ? KEEP : (long) answer;
  }

  private static int slot(int hash) {
    return Sample.slot(hash, BITS);
  }

  private static void setDeadline(MiniTable table, int entry, long wanted, long limit) {
    long deadline = Math.min(wanted, limit);
    table.setDeadline(entry, deadline, (float) (limit - deadline));
  }

  /** Returns the time beyond which no read extends the entry's life. */
  private static long limit(MiniTable table, int entry) {
    return TimerWheel.add(table.deadline(entry), (long) Math.max(0, table.slack(entry)));
  }

  private long after(long lifetime, int hash) {
    if (jitter == 0 || lifetime == FOREVER) {
      return TimerWheel.add(now, lifetime);
    }
    double share = jitter * Sample.rank(~hash) / (double) Sample.ALL;
    return TimerWheel.add(now, lifetime - (long) (share * (double) lifetime));
  }
}
