package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates what a cache would hit with another bound or policy, by {@link Simulations}.
 *
 * <p>Callers put the events of sampled keys in a buffer. Whoever finds a batch there and the lock
 * free plays it, so no thread is needed. A hit never waits for the lock. A miss does if the buffer
 * is filling up, which keeps busy threads from outrunning the one that plays. Nothing else is
 * locked under this lock, and no user code runs, not even a ticker. A caller that is near the end
 * of its stack leaves the batch to another.
 *
 * <p>While the {@link Pacer} asks for a rest, or the buffer is full, nothing at all is recorded.
 * The simulations then see a workload with a piece cut out, rather than one that is thinned.
 */
public final class HitRateEstimator implements AccessRecorder {
  private static final Logger LOG = System.getLogger(HitRateEstimator.class.getName());
  private static final int BATCH = 64;

  /** From here on a miss waits to play, and a write tries to although it may hold a lock. */
  private static final int BACKLOG = EventBuffer.CAPACITY / 2;

  /** Masks that pick one key, and one of a thread's lookups, in 64. */
  private static final int WATCHED_KEYS = 63;

  private static final int CHECKED_LOOKUPS = 63;

  /** A batch that several threads have piled up costs them about this many times as much. */
  private static final int CONTENTION = 4;

  /**
   * The compiler does not inline through a handle that is not a constant. Otherwise recording would
   * be compiled into every hit, and make it too large to inline even while nothing is recorded.
   */
  private final MethodHandle recordApart = findRecord();

  private final SizedCache real;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final Clock clock;
  private final ExpiryModel expiry;
  private final LookupCounter lookups = new LookupCounter();
  private final EventBuffer buffer = new EventBuffer();
  private final AtomicInteger invalidationsByTest = new AtomicInteger();

  /** The entries removed while an invalidation by test was running. */
  private final LongAdder removals = new LongAdder();

  /** Keys that rank below this are recorded. It is 0 during a pause. */
  private volatile long threshold = Sample.ALL;

  /** Whether any entry may have a deadline, so that events need the time. */
  private volatile boolean timed;

  private volatile boolean resting;

  /** The rests so far, so that each watches other keys. A late view of it does no harm. */
  private int rests;

  /** Guards the fields below. */
  private final ReentrantLock lock = new ReentrantLock();

  private Simulations simulations;

  /** Whether a change of the simulations has begun and not ended, as when memory ran out in it. */
  private boolean halfChanged;

  private final Pacer pacer;
  private final Event event = new Event();
  private long maximum;
  private int hitsCounted;
  private int missesCounted;

  public HitRateEstimator(SizedCache real, ExpiryModel expiry, Clock clock, Pacer pacer) {
    this.real = real;
    this.maximum = real.maximum();
    this.clock = clock;
    this.expiry = expiry;
    this.timed = expiry.hasRules();
    this.simulations = new Simulations(real, expiry);
    this.pacer = pacer;
    // The first use could otherwise be at a depth where the guard's class cannot be initialized.
    StackGuard.requireRoom();
  }

  /** Returns a rule that answers as the given one does, and shows the simulations its answers. */
  public <K, V> Lifetimes<K, V> watch(Lifetimes<K, V> rule, ToIntFunction<K> hasher) {
    if (rule instanceof Lifetimes.Fixed) {
      return rule;
    }
    return new Lifetimes<>() {
      @Override
      public long onCreate(K key, V value) {
        return rule.onCreate(key, value);
      }

      @Override
      public long onUpdate(K key, V value) {
        return rule.onUpdate(key, value);
      }

      @Override
      public long onRead(K key, V value) {
        long lifetime = rule.onRead(key, value);
        if (!resting) {
          int hash = hasher.applyAsInt(key);
          if (samples(hash)) {
            expiry.ruleAnsweredRead(hash, lifetime);
          }
        }
        return lifetime;
      }
    };
  }

  @Override
  public void read(int hash, @Nullable Node found) {
    if (threshold != 0 || looksForEndOfPause(hash, found)) {
      try {
        recordApart.invokeExact(this, hash, found);
      } catch (Throwable e) {
        throw Failures.rethrow(e);
      }
    }
  }

  /**
   * Picks a few lookups during a pause. Even counting each hit would cost too much, so only misses
   * and the hits of some keys take part. Asking for an estimate ends a pause too.
   */
  private boolean looksForEndOfPause(int hash, @Nullable Node found) {
    return (found == null || ((hash + rests) & WATCHED_KEYS) == 0)
        && (lookups.skip() & CHECKED_LOOKUPS) == 0;
  }

  private static MethodHandle findRecord() {
    try {
      MethodType type = MethodType.methodType(void.class, int.class, Node.class);
      return MethodHandles.lookup().findVirtual(HitRateEstimator.class, "record", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("HitRateEstimator.record", e);
    }
  }

  @SuppressWarnings("UnusedMethod") // It is called through a handle.
  private void record(int hash, @Nullable Node found) {
    long below = threshold;
    if (below != 0) {
      lookups.count(found != null);
      if (Sample.rank(hash) < below) {
        recordSampled(hash, found);
      }
    } else if (!resting || pacer.isRested()) {
      tryToPlay();
    }
  }

  private void recordSampled(int hash, @Nullable Node found) {
    if (found == null) {
      offer(Event.Kind.MISS, hash, 0, now(), 0, /* given= */ false);
    } else {
      offer(Event.Kind.HIT, found);
    }
    int waiting = buffer.size();
    if (found == null && waiting >= BACKLOG && StackGuard.hasRoom()) {
      lock.lock();
      playAndUnlock();
    } else if (waiting >= BATCH) {
      tryToPlay();
    }
  }

  @Override
  public void used(Node node) {
    if (samples(node.hash)) {
      offer(Event.Kind.USE, node);
      playBacklog();
    }
  }

  @Override
  public void written(int hash, int weight, long lifetime, boolean given) {
    if (given && !timed) {
      timed = true;
    }
    if (samples(hash)) {
      offer(Event.Kind.WRITE, hash, weight, now(), lifetime, given);
      playBacklog();
    }
  }

  @Override
  public void removed(int hash) {
    if (invalidationsByTest.get() > 0) {
      removals.increment();
    }
    if (samples(hash)) {
      offer(Event.Kind.REMOVAL, hash, 0, now(), 0, /* given= */ false);
      playBacklog();
    }
  }

  @Override
  public void cleared() {
    if (!resting) {
      whenUpToDate(() -> simulations.clear());
    }
  }

  /**
   * The test cannot be applied to keys that only a simulation holds. They lose the same share as
   * the real entries did.
   */
  @Override
  public void removeMatches(Runnable removal, Iterable<Node> entries) {
    long before = removals.sum();
    invalidationsByTest.incrementAndGet();
    try {
      removal.run();
    } finally {
      invalidationsByTest.decrementAndGet();
    }
    long removed = removals.sum() - before;
    if (removed == 0 || resting) {
      return;
    }
    long left = 0;
    IntStream.Builder spared = IntStream.builder();
    for (Node node : entries) {
      left++;
      if (samples(node.hash)) {
        spared.add(node.hash);
      }
    }
    double share = (double) removed / (double) (removed + left);
    whenUpToDate(() -> simulations.removeShare(share, spared.build().toArray()));
  }

  /** Follows a change of the real cache's bound, which is read under the lock in case of a race. */
  public void followMaximum(LongSupplier realMaximum) {
    whenUpToDate(
        () -> {
          maximum = realMaximum.getAsLong();
          simulations.setMaximum(maximum);
        });
  }

  /**
   * Returns nothing for a bound that is out of reach, or while the simulations cannot tell.
   *
   * @param entries gives the entries that the cache holds, and may lock its segments
   */
  public OptionalDouble estimate(long bound, Eviction eviction, Iterable<Node> entries) {
    StackGuard.requireRoom();
    boolean collides = HashCollisions.areCommon(entries);
    lock.lock();
    try {
      playLocked();
      if (!isInReach(bound) || !simulations.hasSeenEnough()) {
        return OptionalDouble.empty();
      } else if (!collides && !simulations.isContradicted()) {
        return OptionalDouble.of(bound == 0 ? 0 : simulations.hitRate(bound, eviction));
      }
    } finally {
      lock.unlock();
    }
    if (!warned.getAndSet(true)) {
      LOG.log(
          Level.WARNING,
          real.description()
              + " has no estimates from sizing, because many of its keys have equal hash codes,"
              + " or the collector takes its entries");
    }
    return OptionalDouble.empty();
  }

  private boolean isInReach(long bound) {
    return bound >= maximum / Curve.REACH
        && (maximum > Long.MAX_VALUE / Curve.REACH || bound <= maximum * Curve.REACH);
  }

  private boolean samples(int hash) {
    long below = threshold;
    return below != 0 && Sample.rank(hash) < below;
  }

  private long now() {
    return timed ? clock.recent() : 0;
  }

  private void offer(Event.Kind kind, Node found) {
    long now = now();
    long deadline = found instanceof TimedNode node ? node.deadline : Lifetimes.FOREVER;
    long time = TimedNode.time(deadline);
    long left = time == Lifetimes.FOREVER ? time : Math.max(0, time - now);
    offer(kind, found.hash, found.weight(), now, left, /* given= */ deadline < 0);
  }

  private void offer(Event.Kind kind, int hash, int weight, long now, long life, boolean given) {
    if (!buffer.offer(kind, hash, weight, now, life, given)) {
      threshold = 0;
    }
  }

  private void playBacklog() {
    if (buffer.size() >= BACKLOG) {
      tryToPlay();
    }
  }

  private void tryToPlay() {
    if (!lock.isLocked() && StackGuard.hasRoom() && lock.tryLock()) {
      playAndUnlock();
    }
  }

  private void playAndUnlock() {
    try {
      playLocked();
    } finally {
      lock.unlock();
    }
  }

  private void whenUpToDate(Runnable change) {
    StackGuard.requireRoom();
    lock.lock();
    try {
      playLocked();
      halfChanged = true;
      change.run();
      halfChanged = false;
    } finally {
      lock.unlock();
    }
  }

  /** Plays the events that are waiting, and then begins or ends a pause. */
  private void playLocked() {
    if (halfChanged) {
      simulations = new Simulations(real, expiry);
      simulations.setMaximum(maximum);
      halfChanged = false;
    }
    if (resting && !pacer.isRested()) {
      return;
    }
    halfChanged = true;
    long start = pacer.now();
    boolean counted = !resting && !pacer.isWarmingUp();
    if (resting) {
      simulations.halve();
      rests++;
    }
    int hits = lookups.hits() - hitsCounted;
    int misses = lookups.misses() - missesCounted;
    int played = 0;
    for (int waiting = buffer.size(); played < waiting && buffer.poll(event); played++) {
      simulations.play(event, counted);
    }
    hitsCounted += hits;
    missesCounted += misses;
    // A count that two threads share can step back.
    long newHits = Math.max(0, hits);
    long newMisses = Math.max(0, misses);
    if (counted) {
      simulations.countReal(newHits, newMisses);
    }
    halfChanged = false;
    if (threshold == 0) {
      expiry.skipGap();
    }
    long seen = (newHits + newMisses) * (played >= BACKLOG ? CONTENTION : 1);
    boolean mustRest = pacer.worked(start, played, seen);
    long next = mustRest ? 0 : simulations.threshold();
    // Every lookup reads these, so they are written only when they change.
    if (resting != mustRest) {
      resting = mustRest;
    }
    if (threshold != next) {
      threshold = next;
    }
  }
}
