package dev.satsuma.cache.internal.segmentset;

import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.TotalWeight;
import dev.satsuma.cache.internal.table.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the whole cache within its bound. Dead entries go first, wherever they are. A write then
 * evicts from its own segment while that is the right place, and afterwards, holding one lock at a
 * time, from whichever segment the policy names.
 */
public final class Evictor<K, V> {
  private final SegmentSet<K, V> segments;
  private final TotalWeight weight;
  private final EvictionPolicy evictionPolicy;
  private final Cleaner<K, V> cleaner;

  public Evictor(
      SegmentSet<K, V> segments,
      TotalWeight weight,
      EvictionPolicy evictionPolicy,
      Cleaner<K, V> cleaner) {
    this.segments = segments;
    this.weight = weight;
    this.evictionPolicy = evictionPolicy;
    this.cleaner = cleaner;
  }

  /** Makes room for what the segment has gained, as far as it is the segment's turn. */
  public void makeRoomLocked(Segment<K, V> segment) {
    if (!needsRoom(segment)) {
      return;
    }
    if (segment.beginExpiryLocked()) {
      segment.expireBatchLocked();
    }
    if (cleaner.mayHaveDeadEntries(segment)) {
      return;
    }
    int index = segment.index();
    while (needsRoom(segment) && evictionPolicy.victimSegment(index) == index) {
      Node victim = segment.victimLocked();
      // Looking for the victim tells the policy how old this segment really is.
      if (victim == null || evictionPolicy.victimSegment(index) != index) {
        return;
      }
      segment.evictLocked(victim);
    }
  }

  private boolean needsRoom(Segment<K, V> segment) {
    long gained = segment.gainedWeightLocked();
    return gained > 0 && weight.total() + gained > weight.maximum();
  }

  /**
   * Evicts until the bound holds, or only held entries are left. No lock may be held.
   *
   * @return {@code earlier} and the notices of these evictions, for the caller to deliver
   */
  public @Nullable List<NoticeQueue> evict(
      Segment<K, V> home, @Nullable List<NoticeQueue> earlier) {
    return weight.isExceeded() ? evictExcess(home, earlier) : earlier;
  }

  /** Like {@link #evict}, when the bound has been lowered and no segment has been written. */
  public @Nullable List<NoticeQueue> evictNow() {
    Segment<K, V> first = segments.get(0);
    first.lock();
    try {
      first.readClockLocked();
    } finally {
      first.unlock();
    }
    return evict(first, null);
  }

  private @Nullable List<NoticeQueue> evictExcess(
      Segment<K, V> home, @Nullable List<NoticeQueue> earlier) {
    List<NoticeQueue> notices =
        cleaner.mayHaveDeadEntries(home) ? cleaner.makeRoom(home, earlier) : earlier;
    long now = cleaner.timeOfWrite(home);
    int fruitless = 0;
    while (weight.isExceeded() && fruitless <= segments.count()) {
      // A segment found empty is not named again, so each is tried at most once in a row.
      Segment<K, V> segment = segments.get(evictionPolicy.victimSegment(home.index()));
      segment.lock();
      try {
        segment.setNowLocked(now);
        fruitless = evictOneLocked(segment, home.index()) ? 0 : fruitless + 1;
      } finally {
        notices = NoticeDispatcher.join(notices, segment.unlock());
      }
    }
    // Another thread may have turned the last entries that could go into stale values.
    return weight.isExceeded() ? cleaner.makeRoom(home, notices) : notices;
  }

  /** Returns false if the segment has nothing to give up. */
  private boolean evictOneLocked(Segment<K, V> segment, int home) {
    Node victim = segment.victimLocked();
    if (victim != null && evictionPolicy.victimSegment(home) == segment.index()) {
      segment.evictIfExceededLocked(victim);
    }
    return victim != null;
  }
}
