package dev.satsuma.jcache.internal.management;

import java.util.function.Supplier;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.management.CacheMXBean;

/** A cache's present configuration, as the standard's MXBean. */
record ConfigurationBean(Supplier<? extends CompleteConfiguration<?, ?>> source)
    implements CacheMXBean {
  @Override
  public String getKeyType() {
    return source.get().getKeyType().getName();
  }

  @Override
  public String getValueType() {
    return source.get().getValueType().getName();
  }

  @Override
  public boolean isReadThrough() {
    return source.get().isReadThrough();
  }

  @Override
  public boolean isWriteThrough() {
    return source.get().isWriteThrough();
  }

  @Override
  public boolean isStoreByValue() {
    return source.get().isStoreByValue();
  }

  @Override
  public boolean isStatisticsEnabled() {
    return source.get().isStatisticsEnabled();
  }

  @Override
  public boolean isManagementEnabled() {
    return source.get().isManagementEnabled();
  }
}
