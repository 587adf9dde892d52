package dev.satsuma.cache.internal.operation;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.LoadClaim;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.segmentset.KeyLocker;
import dev.satsuma.cache.internal.segmentset.Maintenance;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes the exclusive claims under which computes, processors and writers run. */
public final class ClaimAcquirer<K, V> {
  /**
   * How often a batch gives back its keys before it keeps them as it waits, so as not to starve.
   */
  private static final int POLITE_ROUNDS = 16;

  /** What a new claim does about a load of its key that is running. */
  private enum OnLoad {
    SET_ASIDE,
    SET_ASIDE_UNLESS_MINE,
    WAIT
  }

  private record HashedKey<K>(K key, int hash) {}

  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final ValuePreparer<K, V> preparer;
  private final KeyLocker<K, V> locker;
  private final Maintenance<K, V> maintenance;
  private final NoticeDispatcher dispatcher;
  private final WaitGroup waits;
  private final @Nullable AccessRecorder recorder;

  public ClaimAcquirer(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      ValuePreparer<K, V> preparer,
      KeyLocker<K, V> locker,
      Maintenance<K, V> maintenance,
      NoticeDispatcher dispatcher,
      WaitGroup waits) {
    this.segments = segments;
    this.references = context.references();
    this.preparer = preparer;
    this.locker = locker;
    this.maintenance = maintenance;
    this.dispatcher = dispatcher;
    this.waits = waits;
    this.recorder = context.recorder();
  }

  /** Claims a key for a write, which may overrule a load that this same thread is running. */
  public ExclusiveClaim<K, V> claim(K key) {
    return claim(key, OnLoad.SET_ASIDE);
  }

  /** Claims a key for a function, which a loader may not run on its own key. */
  public ExclusiveClaim<K, V> claimToCompute(K key) {
    LocalClaim<K, V> claim = claim(key, OnLoad.SET_ASIDE_UNLESS_MINE);
    if (recorder != null) {
      try {
        claim.recordRead(recorder);
      } catch (Throwable e) {
        claim.close();
        throw e;
      }
    }
    return claim;
  }

  /** Claims a key for a function that supplies an absent value, once no loader is doing that. */
  public ExclusiveClaim<K, V> claimAfterLoad(K key) {
    return claim(key, OnLoad.WAIT);
  }

  private LocalClaim<K, V> claim(K key, OnLoad onLoad) {
    int hash = references.hash(key);
    Segment<K, V> segment = segments.forHash(hash);
    StackGuard guard = StackGuard.enter();
    try {
      while (true) {
        Claim load;
        Node node = locker.lock(segment, hash, key);
        try {
          load = segment.findClaimLocked(hash, key);
          if (load == null || !mustWait(load, onLoad)) {
            return claimLocked(segment, hash, key, node, load, guard);
          }
        } finally {
          segment.unlock();
        }
        waits.await(load);
      }
    } catch (Throwable e) {
      guard.exit();
      throw e;
    }
  }

  /** A refresh, or a load that no thread has started, may never end. */
  private static boolean mustWait(Claim claim, OnLoad onLoad) {
    return switch (onLoad) {
      case SET_ASIDE -> false;
      case SET_ASIDE_UNLESS_MINE -> claim.isMine();
      case WAIT -> claim instanceof LoadClaim load && load.isStarted() && !load.isRefresh();
    };
  }

  private LocalClaim<K, V> claimLocked(
      Segment<K, V> segment,
      int hash,
      K key,
      @Nullable Node node,
      @Nullable Claim load,
      StackGuard guard) {
    Claim claim = new Claim(hash, key, node, Thread.currentThread());
    V value = node == null ? null : references.value(node);
    LocalClaim<K, V> local =
        new LocalClaim<>(segment, preparer, maintenance, guard, claim, key, value);
    segment.addClaimLocked(claim, load);
    return local;
  }

  /**
   * Claims all of some distinct keys or none.
   *
   * <p>Whoever has one of the keys may need another of them, as a listener or a processor can. So a
   * batch that meets a busy key gives back what it has taken, waits, and starts again. If that
   * keeps happening it waits with the keys of lower hash in hand, and gives them back only when
   * another thread would otherwise deadlock.
   */
  public List<ExclusiveClaim<K, V>> claimAll(Collection<K> keys) {
    if (keys.size() <= 1) {
      return keys.isEmpty() ? List.of() : List.of(claim(keys.iterator().next()));
    }
    List<HashedKey<K>> sorted = new ArrayList<>(keys.size());
    keys.forEach(key -> sorted.add(new HashedKey<>(key, references.hash(key))));
    sorted.sort(Comparator.comparingInt(HashedKey::hash));
    sorted.forEach(this::removeIfDead);
    Set<OwnedLatch> passed = new HashSet<>();
    for (int round = 0; ; round++) {
      Batch batch = new Batch(passed);
      OwnedLatch obstacle;
      try {
        obstacle = round < POLITE_ROUNDS ? batch.takeUntilBusy(sorted) : batch.takeInTurn(sorted);
      } catch (Throwable e) {
        batch.giveBack();
        throw e;
      }
      if (obstacle == null) {
        return Collections.unmodifiableList(batch.taken);
      }
      batch.giveBack();
      if (!locker.await(obstacle)) {
        passed.add(obstacle);
      }
    }
  }

  /** Delivers a dead entry's notice while the batch still holds nothing. */
  private void removeIfDead(HashedKey<K> key) {
    Segment<K, V> segment = segments.forHash(key.hash());
    segment.lock();
    try {
      segment.findLiveLocked(key.hash(), key.key());
    } finally {
      dispatcher.deliver(segment.unlock());
    }
  }

  /** One try at claiming a list of keys. Its methods return what stopped it, or null. */
  private final class Batch {
    private final StackGuard guard = StackGuard.enter();
    private final List<LocalClaim<K, V>> taken = new ArrayList<>();
    private final Set<OwnedLatch> passed;

    Batch(Set<OwnedLatch> passed) {
      this.passed = passed;
    }

    @Nullable OwnedLatch takeUntilBusy(List<HashedKey<K>> keys) {
      OwnedLatch obstacle = null;
      while (obstacle == null && taken.size() < keys.size()) {
        obstacle = take(keys.get(taken.size()));
      }
      return obstacle;
    }

    @Nullable OwnedLatch takeInTurn(List<HashedKey<K>> keys) {
      OwnedLatch obstacle;
      do {
        obstacle = takeUntilBusy(keys);
        // Notices that no one is delivering would have to be delivered here, with keys in hand.
      } while (obstacle != null && obstacle.owner() != null && waits.awaitRevocably(obstacle));
      return obstacle;
    }

    private @Nullable OwnedLatch take(HashedKey<K> next) {
      int hash = next.hash();
      Segment<K, V> segment = segments.forHash(hash);
      segment.lock();
      try {
        Node node = segment.findLiveLocked(hash, next.key());
        OwnedLatch obstacle = segment.obstacleLocked(hash, next.key(), null);
        if (obstacle != null && !passed.contains(obstacle)) {
          return obstacle;
        }
        segment.freezeLocked(node);
        Claim load = segment.findClaimLocked(hash, next.key());
        taken.add(claimLocked(segment, hash, next.key(), node, load, guard));
        return null;
      } finally {
        // An entry can have died since the dead ones were removed.
        dispatcher.deliverLater(segment.unlock());
      }
    }

    void giveBack() {
      try (ClaimScope<LocalClaim<K, V>> scope = new ClaimScope<>()) {
        scope.addAll(taken);
      } finally {
        guard.exit();
      }
    }
  }
}
