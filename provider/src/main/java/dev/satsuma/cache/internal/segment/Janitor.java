package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.notification.Courier;
import dev.satsuma.cache.internal.notification.Mailbox;
import dev.satsuma.cache.internal.table.Node;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Removes expired and collected entries, a little on each operation or all at once. */
final class Janitor<K, V> {
  private final Engine<K, V> engine;

  /** No segment needs attention before this, or else a thread is on its round. */
  private final AtomicLong due = new AtomicLong(Lifetimes.FOREVER);

  Janitor(Engine<K, V> engine) {
    this.engine = engine;
  }

  long due() {
    return due.get();
  }

  void dueAt(long time) {
    if (time < due.get()) {
      due.accumulateAndGet(time, Math::min);
    }
  }

  /** Does a bounded round if one is due. It waits for no lock, so a hit may call it. */
  void expireSome(long now) {
    long seen = due.get();
    if (now >= seen && due.compareAndSet(seen, Lifetimes.FOREVER)) {
      round(now);
    }
  }

  /**
   * Stops working at the first segment with more than a batch due, which the next round resumes.
   */
  private void round(long now) {
    List<Mailbox> mail = null;
    boolean spent = false;
    for (Segment<K, V> segment : engine.segments) {
      if (!spent && segment.due <= now && segment.lock.tryLock()) {
        try {
          segment.now = Math.max(segment.now, now);
          segment.expireIfDueLocked();
          spent = segment.due <= now;
        } finally {
          mail = Courier.join(mail, segment.unlock());
        }
      }
      dueAt(segment.due);
    }
    engine.courier.deliver(mail);
  }

  /** Does a bounded amount of clean-up of either kind. */
  void tidy() {
    if (due.get() != Lifetimes.FOREVER) {
      expireSome(engine.deadlines.now());
    }
    collectSome();
  }

  void collectSome() {
    collect(Segment.SWEEP_BATCH);
  }

  void cleanUp() {
    collect(Integer.MAX_VALUE);
    for (Segment<K, V> segment : engine.segments) {
      boolean more = segment.due != Lifetimes.FOREVER;
      for (boolean first = true; more; first = false) {
        segment.lock.lock();
        try {
          if (first) {
            segment.readClockLocked();
            requireNonNull(segment.wheel).advance(segment.now, true);
          }
          more = segment.expireLocked();
        } finally {
          segment.unlockAndNotify();
        }
      }
    }
  }

  private void collect(int limit) {
    Node node;
    for (int i = 0; i < limit && (node = engine.references.pollCollected()) != null; i++) {
      Segment<K, V> segment = engine.segmentFor(node.hash);
      segment.lock.lock();
      try {
        // The reference may be to a value that has been replaced since.
        if (node.value != null
            && segment.causeOfDeathLocked(node) == RemovalCause.COLLECTED
            && !segment.isHeldLocked(node)) {
          segment.removeLocked(node, RemovalCause.COLLECTED);
        }
      } finally {
        segment.unlockAndNotify();
      }
    }
  }
}
