package dev.satsuma.cache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segment.TotalWeight;
import dev.satsuma.cache.internal.segmentset.Evictor;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.sizing.HitRateEstimator;
import dev.satsuma.cache.internal.table.References;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The user's controls of a cache's bound. */
public final class BoundPolicy<K, V> implements Policy<K> {
  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final TotalWeight weight;
  private final boolean weighted;
  private final Evictor<K, V> evictor;
  private final Invalidator<K, V> invalidator;
  private final NoticeDispatcher dispatcher;
  private final @Nullable HitRateEstimator estimator;

  public BoundPolicy(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      boolean weighted,
      Evictor<K, V> evictor,
      Invalidator<K, V> invalidator,
      NoticeDispatcher dispatcher,
      @Nullable HitRateEstimator estimator) {
    this.segments = segments;
    this.references = context.references();
    this.weight = context.weight();
    this.weighted = weighted;
    this.evictor = evictor;
    this.invalidator = invalidator;
    this.dispatcher = dispatcher;
    this.estimator = estimator;
  }

  @Override
  public OptionalLong maximum() {
    return weight.isBounded() ? OptionalLong.of(weight.maximum()) : OptionalLong.empty();
  }

  @Override
  public void setMaximum(long maximum) {
    checkBounded();
    long previous = weight.maximum();
    weight.setMaximum(Checks.notNegative(maximum, "the maximum"));
    if (estimator != null) {
      estimator.followMaximum(weight::maximum);
    }
    if (weighted && maximum < previous) {
      invalidator.removeIf(node -> node.weight() > maximum, RemovalCause.SIZE);
    }
    List<NoticeQueue> notices = evictor.evictNow();
    dispatcher.deliver(notices);
  }

  @Override
  public boolean isWeighted() {
    return weighted;
  }

  @Override
  public long weightedSize() {
    return weight.isBounded() ? weight.total() : segments.size();
  }

  @Override
  public List<K> hottest(int limit) {
    checkBounded();
    Checks.notNegative(limit, "limit");
    record Ranked<T>(T key, long heat) {}
    List<Ranked<K>> ranked = new ArrayList<>();
    for (Segment<K, V> segment : segments) {
      segment.lock();
      try {
        segment.forEachRankedLocked(
            (node, heat) -> {
              K key = references.key(node);
              if (key != null) {
                ranked.add(new Ranked<>(key, heat));
              }
            });
      } finally {
        segment.unlock();
      }
    }
    ranked.sort(Comparator.comparingLong(Ranked::heat));
    Collections.reverse(ranked);
    return ranked.stream().limit(limit).map(Ranked::key).toList();
  }

  @Override
  public OptionalDouble estimatedHitRate(long maximum, Eviction eviction) {
    return estimator == null
        ? Policy.super.estimatedHitRate(maximum, eviction)
        : estimator.estimate(
            Checks.notNegative(maximum, "the maximum"),
            requireNonNull(eviction, "eviction"),
            segments::nodes);
  }

  private void checkBounded() {
    if (!weight.isBounded()) {
      throw new IllegalStateException(
          "This cache is unbounded and keeps no eviction order; build it with maximumSize,"
              + " maximumWeight or maximumBytes");
    }
  }
}
