package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Policy;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** A store's policy that gives out no key of the store's own. */
record CopyingPolicy<K>(Policy<K> policy, Boundary<K, ?> boundary) implements Policy<K> {
  @Override
  public OptionalLong maximum() {
    return policy.maximum();
  }

  @Override
  public void setMaximum(long maximum) {
    policy.setMaximum(maximum);
  }

  @Override
  public boolean isWeighted() {
    return policy.isWeighted();
  }

  @Override
  public long weightedSize() {
    return policy.weightedSize();
  }

  @Override
  public OptionalDouble estimatedHitRate(long maximum, Eviction eviction) {
    return policy.estimatedHitRate(maximum, eviction);
  }

  @Override
  public List<K> hottest(int limit) {
    return policy.hottest(limit).stream().map(boundary::copy).toList();
  }
}
