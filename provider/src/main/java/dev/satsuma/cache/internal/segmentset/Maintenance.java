package dev.satsuma.cache.internal.segmentset;

import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What every write, load and compute owes the cache after it has changed a segment. */
public final class Maintenance<K, V> {
  private final Evictor<K, V> evictor;
  private final Cleaner<K, V> cleaner;
  private final NoticeDispatcher dispatcher;

  public Maintenance(Evictor<K, V> evictor, Cleaner<K, V> cleaner, NoticeDispatcher dispatcher) {
    this.evictor = evictor;
    this.cleaner = cleaner;
    this.dispatcher = dispatcher;
  }

  /** Cleans and evicts in a segment that was written, unlocks it, and returns its notices. */
  public @Nullable List<NoticeQueue> unlockAfterWrite(Segment<K, V> segment) {
    List<NoticeQueue> notices;
    try {
      segment.expireIfDueLocked();
      evictor.makeRoomLocked(segment);
    } finally {
      notices = segment.unlock();
    }
    return notices;
  }

  /** Brings the cache within its bound, and returns all the notices, for the caller to deliver. */
  public @Nullable List<NoticeQueue> evict(
      Segment<K, V> home, @Nullable List<NoticeQueue> notices) {
    return evictor.evict(home, notices);
  }

  /**
   * Evicts, calls the listeners, and helps to clean up. The caller has given up its lock and its
   * claims. The bound comes first, so that a slow listener cannot keep the cache over it.
   */
  public void finish(Segment<K, V> home, @Nullable List<NoticeQueue> posted) {
    List<NoticeQueue> notices = posted;
    try {
      notices = evictor.evict(home, notices);
    } finally {
      dispatcher.deliver(notices);
    }
    dispatcher.deliver(home.keepsTime() ? cleaner.cleanSome(home.now()) : cleaner.cleanSome());
  }
}
