package dev.satsuma.cache.internal.sizing;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;
import static dev.satsuma.cache.internal.Lifetimes.KEEP;

import dev.satsuma.cache.internal.Lifetimes;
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
      written[Sample.slot(event.hash, BITS)] = (float) event.lifetime;
    }
  }

  /** Leaves out the time until the next event, as the events in it were left out. */
  void skipGap() {
    lastEvent = -1;
  }

  /** Notes what a user's rule has said of a read. Any thread may call it, without a lock. */
  void ruleAnsweredRead(int hash, long lifetime) {
    float answer = lifetime == KEEP ? 0 : (float) Math.max(1, lifetime);
    int slot = Sample.slot(hash, BITS);
    if (read[slot] != answer) {
      read[slot] = answer;
      ruleSlides = true;
    }
  }

  void onCreate(MiniEntry entry, Event event) {
    long lifetime;
    if (fixed != null && !event.given) {
      lifetime = fixed.create();
    } else if (event.kind == Event.Kind.WRITE && event.lifetime != KEEP) {
      lifetime = event.lifetime;
    } else {
      long remembered = (long) written[Sample.slot(event.hash, BITS)];
      lifetime = Math.max(event.lifetime, remembered);
    }
    setDeadline(entry, after(lifetime < 0 ? FOREVER : lifetime, entry), event.given);
  }

  void onUpdate(MiniEntry entry, Event event) {
    long lifetime = fixed == null || event.given ? event.lifetime : fixed.update();
    if (lifetime != KEEP) {
      setDeadline(entry, after(lifetime, entry), event.given);
    } else if (fixed != null && fixed.create() == FOREVER && !ruleSlides) {
      setDeadline(entry, FOREVER, event.given);
    } else {
      setDeadline(entry, ruleSlides ? entry.deadline : limit(entry), event.given);
    }
  }

  void onRead(MiniEntry entry) {
    if (entry.slack < 0) {
      return;
    }
    long lifetime = ruleSlides ? lifetimeAfterRead(entry.keyHash()) : FOREVER;
    if (lifetime != KEEP && (ruleSlides || afterAccess != FOREVER)) {
      setDeadline(entry, after(Math.min(lifetime, afterAccess), entry), limit(entry));
    }
  }

  private long lifetimeAfterRead(int hash) {
    if (fixed != null) {
      return fixed.read();
    }
    float answer = read[Sample.slot(hash, BITS)];
    return answer == 0 ? KEEP : (long) answer;
  }

  private void setDeadline(MiniEntry entry, long byRule, boolean given) {
    if (given) {
      entry.deadline = byRule;
      entry.slack = -1;
    } else {
      long limit = Math.min(after(afterWrite, entry), ruleSlides ? FOREVER : byRule);
      setDeadline(entry, Math.min(byRule, after(afterAccess, entry)), limit);
    }
  }

  private static void setDeadline(MiniEntry entry, long wanted, long limit) {
    entry.deadline = Math.min(wanted, limit);
    entry.slack = limit == FOREVER ? Float.POSITIVE_INFINITY : (float) (limit - entry.deadline);
  }

  /** Returns the time beyond which no read extends the entry's life. */
  private static long limit(MiniEntry entry) {
    return plus(entry.deadline, (long) Math.max(0, entry.slack));
  }

  private long after(long lifetime, MiniEntry entry) {
    if (jitter == 0 || lifetime == FOREVER) {
      return plus(now, lifetime);
    }
    double share = jitter * Sample.rank(~entry.keyHash()) / (double) Sample.ALL;
    return plus(now, lifetime - (long) (share * (double) lifetime));
  }

  private static long plus(long time, long duration) {
    return duration > FOREVER - time ? FOREVER : time + duration;
  }
}
