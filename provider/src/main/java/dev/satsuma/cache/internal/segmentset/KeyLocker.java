package dev.satsuma.cache.internal.segmentset;

import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.claim.WriterQueues;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/** Takes a segment's lock at a moment when a key may be written, waiting for that if it must. */
public final class KeyLocker<K, V> {
  private final NoticeDispatcher dispatcher;
  private final WaitGroup waits;

  public KeyLocker(NoticeDispatcher dispatcher, WaitGroup waits) {
    this.dispatcher = dispatcher;
    this.waits = waits;
  }

  /**
   * Locks the segment and returns the key's live entry, whose value no lock-free write can change
   * from then on.
   *
   * @throws IllegalStateException if the wait would deadlock or the cache is closed during it; the
   *     lock is not held then
   */
  public @Nullable Node lock(Segment<K, V> segment, int hash, Object key) {
    OwnedLatch passed = null;
    WriterQueues.Place place = null;
    boolean locked = false;
    try {
      while (true) {
        OwnedLatch obstacle;
        segment.lock();
        try {
          Node node = segment.findLiveLocked(hash, key);
          obstacle = segment.obstacleLocked(hash, key, passed);
          // A dead entry's notice goes out first, or its listener would find the key claimed.
          if (obstacle == null && !segment.hasNoticesLocked()) {
            segment.freezeLocked(node);
            if (place != null) {
              segment.leaveWritersLocked(place);
            }
            locked = true;
            return node;
          }
        } finally {
          if (!locked) {
            dispatcher.deliver(segment.unlock());
          }
        }
        if (obstacle == null || obstacle.awaitBriefly()) {
          continue;
        }
        if (place == null && obstacle.owner() != null && !obstacle.isMine()) {
          place = join(segment, hash, key);
          OwnedLatch previous = place.takePrevious();
          if (previous != null && waits.awaitRevocably(previous)) {
            continue;
          }
        }
        passed = await(obstacle) ? passed : obstacle;
      }
    } finally {
      if (!locked && place != null) {
        leave(segment, place);
      }
    }
  }

  /**
   * Waits for an exclusive claim, or sees a key's notices delivered.
   *
   * @return false if waiting for the notices would deadlock, so that the caller should pass them
   */
  public boolean await(OwnedLatch obstacle) {
    if (obstacle instanceof NoticeQueue queue) {
      dispatcher.flush(queue);
      return waits.tryAwait(queue);
    }
    waits.await(obstacle);
    return true;
  }

  private WriterQueues.Place join(Segment<K, V> segment, int hash, Object key) {
    segment.lock();
    try {
      return segment.joinWritersLocked(hash, key);
    } finally {
      segment.unlock();
    }
  }

  private void leave(Segment<K, V> segment, WriterQueues.Place place) {
    segment.lock();
    try {
      segment.leaveWritersLocked(place);
    } finally {
      segment.unlock();
    }
  }
}
