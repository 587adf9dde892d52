package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.notification.Courier;
import dev.satsuma.cache.internal.notification.Mailbox;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The whole cache's bound. A write evicts from its own segment while that is the right place, and
 * then, holding one lock at a time, from whichever segment the policy names.
 */
final class Bound<K, V> implements Policy<K> {
  private final Engine<K, V> engine;
  private final boolean bounded;
  private final boolean weighted;

  /** Kept only in a bounded cache. */
  private final AtomicLong total = new AtomicLong();

  volatile long maximum;

  Bound(Engine<K, V> engine, EngineOptions<K, V> options) {
    this.engine = engine;
    this.bounded = options.maximum != EngineOptions.UNBOUNDED;
    this.weighted = options.weigher != null;
    this.maximum = bounded ? options.maximum : Long.MAX_VALUE;
  }

  void add(long weight) {
    if (bounded) {
      total.addAndGet(weight);
    }
  }

  /** Makes room for what the segment has gained, as far as it is the segment's turn. */
  void makeRoomLocked(Segment<K, V> segment) {
    if (!isOwedBy(segment)) {
      return;
    }
    if (segment.wheel != null) {
      segment.wheel.advance(segment.now, true);
      segment.expireLocked();
    }
    while (isOwedBy(segment) && engine.recency.victimSegment(segment.index) == segment.index) {
      Node victim = victimLocked(segment);
      // Looking for the victim tells the policy how old this segment really is.
      if (victim == null || engine.recency.victimSegment(segment.index) != segment.index) {
        return;
      }
      evictLocked(segment, victim);
    }
  }

  private boolean isOwedBy(Segment<K, V> segment) {
    return segment.gained > 0 && total.get() + segment.gained > maximum;
  }

  /**
   * Evicts until the bound holds, or only held entries are left. No lock may be held.
   *
   * @return {@code mail} and the notices of these evictions, for the caller to deliver
   */
  @Nullable List<Mailbox> enforce(int home, @Nullable List<Mailbox> mail) {
    int fruitless = 0;
    List<Segment<K, V>> segments = engine.segments;
    while (total.get() > maximum && fruitless <= segments.size()) {
      // A segment found empty is not named again, so each is tried at most once in a row.
      Segment<K, V> segment = segments.get(engine.recency.victimSegment(home));
      segment.lock.lock();
      try {
        fruitless = shedLocked(segment, home) ? 0 : fruitless + 1;
      } finally {
        mail = Courier.join(mail, segment.unlock());
      }
    }
    return mail;
  }

  /** Returns false if the segment has nothing to give up. */
  private boolean shedLocked(Segment<K, V> segment, int home) {
    segment.readClockLocked();
    segment.expireIfDueLocked();
    if (segment.gained < 0) {
      return true;
    }
    Node victim = victimLocked(segment);
    if (victim == null) {
      return false;
    }
    // Taking the weight off first keeps two threads from both evicting for one excess.
    long before = total.get();
    if (before > maximum
        && engine.recency.victimSegment(home) == segment.index
        && total.compareAndSet(before, before - victim.weight())) {
      segment.gained += victim.weight();
      evictLocked(segment, victim);
    }
    return true;
  }

  private @Nullable Node victimLocked(Segment<K, V> segment) {
    Node victim;
    while ((victim = segment.order.victim()) != null && segment.isHeldLocked(victim)) {
      // Its holder puts it back.
      segment.leaveOrderLocked(victim);
    }
    return victim;
  }

  private void evictLocked(Segment<K, V> segment, Node victim) {
    RemovalCause death = victim instanceof TimedNode ? segment.causeOfDeathLocked(victim) : null;
    segment.order.evicting(victim);
    segment.removeLocked(victim, death == null ? RemovalCause.SIZE : death);
  }

  @Override
  public OptionalLong maximum() {
    return bounded ? OptionalLong.of(maximum) : OptionalLong.empty();
  }

  @Override
  public void setMaximum(long newMaximum) {
    checkBounded();
    long previous = maximum;
    maximum = Checks.notNegative(newMaximum, "the maximum");
    if (weighted && newMaximum < previous) {
      engine.purges.removeIf(node -> node.weight() > newMaximum, RemovalCause.SIZE);
    }
    List<Mailbox> mail = enforce(0, null);
    engine.recency.resized();
    engine.courier.deliver(mail);
  }

  @Override
  public boolean isWeighted() {
    return weighted;
  }

  @Override
  public long weightedSize() {
    return bounded ? total.get() : engine.size();
  }

  @Override
  public List<K> hottest(int limit) {
    checkBounded();
    Checks.notNegative(limit, "limit");
    record Ranked<T>(T key, long heat) {}
    List<Ranked<K>> ranked = new ArrayList<>();
    for (Segment<K, V> segment : engine.segments) {
      segment.lock.lock();
      try {
        segment.readClockLocked();
        segment.order.forEach(
            (node, heat) -> {
              K key = engine.references.key(node);
              if (key != null && segment.causeOfDeathLocked(node) == null) {
                ranked.add(new Ranked<>(key, heat));
              }
            });
      } finally {
        segment.unlockAndNotify();
      }
    }
    ranked.sort(Comparator.comparingLong(Ranked::heat));
    Collections.reverse(ranked);
    return ranked.stream().limit(limit).map(Ranked::key).toList();
  }

  private void checkBounded() {
    if (!bounded) {
      throw new IllegalStateException(
          "This cache is unbounded and keeps no eviction order; build it with maximumSize or"
              + " maximumWeight");
    }
  }
}
