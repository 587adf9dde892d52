package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.Eviction;
import dev.satsuma.jcache.SatsumaCacheMXBean;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.report.CacheSection;
import dev.satsuma.jcache.internal.report.Estimates;
import dev.satsuma.jcache.internal.report.ManagerReport;
import dev.satsuma.jcache.internal.settings.Settings;
import dev.satsuma.jcache.internal.store.SharedCount;
import dev.satsuma.jcache.internal.store.Store;
import java.io.IOException;
import java.util.Map;
import java.util.function.Supplier;

/** Satsuma's own MXBean. */
record CacheBean(
    String name,
    ManagerReport managerReport,
    String application,
    Store<?, ?> store,
    Statistics statistics,
    Supplier<? extends SatsumaConfiguration<?, ?>> configuration)
    implements SatsumaCacheMXBean {
  @Override
  public String getApplication() {
    return application;
  }

  @Override
  public long getSize() {
    return store.size();
  }

  @Override
  public long getWeight() {
    return store.policy().weightedSize();
  }

  @Override
  public long getMaximum() {
    return store.policy().maximum().orElse(-1);
  }

  @Override
  public void setMaximum(long maximum) {
    store.policy().setMaximum(maximum);
  }

  @Override
  public String getSettings() {
    return Settings.describe(configuration.get());
  }

  @Override
  public long getLoadSuccessCount() {
    return statistics.counters().loadSuccesses.sum();
  }

  @Override
  public long getLoadFailureCount() {
    return statistics.counters().loadFailures.sum();
  }

  @Override
  public long getStaleHitCount() {
    return statistics.counters().staleHits.sum();
  }

  @Override
  public long getTotalLoadTime() {
    return statistics.counters().loadTime.totalNanos() / 1000;
  }

  @Override
  public float getAverageLoadTime() {
    return statistics.counters().loadTime.averageMicros();
  }

  @Override
  public long getSizeEvictionCount() {
    return statistics.counters().evictedForSize.sum();
  }

  @Override
  public long getExpiredCount() {
    return statistics.counters().expired.sum();
  }

  @Override
  public long getCollectedCount() {
    return statistics.counters().collected.sum();
  }

  @Override
  public double estimatedHitRate(long maximum, String eviction) {
    for (Eviction policy : Eviction.values()) {
      if (policy.name().equalsIgnoreCase(eviction)) {
        return store.policy().estimatedHitRate(maximum, policy).orElse(-1);
      }
    }
    throw new IllegalArgumentException("eviction must be lru or adaptive, not " + eviction);
  }

  @Override
  public Map<String, Double> getEstimatedHitRates() {
    return Estimates.of(store.policy()).map(Estimates::byName).orElse(Map.of());
  }

  @Override
  public String getSizingAdvice() {
    return section().advice();
  }

  @Override
  public String report() {
    return managerReport.html();
  }

  @Override
  public String writeReport() throws IOException {
    return managerReport.writeTemporary().toString();
  }

  CacheSection section() {
    Estimates estimates = Estimates.of(store.policy()).orElse(null);
    return new CacheSection(name, configuration.get(), this, statistics.snapshot(), estimates);
  }

  @Override
  public String getSharedState() {
    return store.sharedState().name();
  }

  @Override
  public long getNearHitCount() {
    return statistics.counters().adder(SharedCount.NEAR_HIT).sum();
  }

  @Override
  public long getFarHitCount() {
    return statistics.counters().adder(SharedCount.FAR_HIT).sum();
  }

  @Override
  public long getSharedFailureCount() {
    return statistics.counters().adder(SharedCount.FAILURE).sum();
  }

  @Override
  public long getUnreadableCount() {
    return statistics.counters().adder(SharedCount.UNREADABLE).sum();
  }
}
