package dev.satsuma.jcache.internal.settings;

import javax.cache.configuration.Factory;
import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;
import org.jspecify.annotations.Nullable;

/** An expiry policy of three stated lifetimes, and its own factory. Null keeps the deadline. */
public record FixedExpiryPolicy(
    Duration creation, @Nullable Duration update, @Nullable Duration access)
    implements ExpiryPolicy, Factory<ExpiryPolicy> {
  @Override
  public ExpiryPolicy create() {
    return this;
  }

  @Override
  public Duration getExpiryForCreation() {
    return creation;
  }

  @Override
  public @Nullable Duration getExpiryForUpdate() {
    return update;
  }

  @Override
  public @Nullable Duration getExpiryForAccess() {
    return access;
  }
}
