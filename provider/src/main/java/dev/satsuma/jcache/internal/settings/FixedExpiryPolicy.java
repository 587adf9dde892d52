package dev.satsuma.jcache.internal.settings;

import java.util.Objects;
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

  // Written out, as on JDK 17 a record's generated methods pin its class loader.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FixedExpiryPolicy that
        && Objects.equals(creation, that.creation)
        && Objects.equals(update, that.update)
        && Objects.equals(access, that.access);
  }

  @Override
  public int hashCode() {
    return Objects.hash(creation, update, access);
  }

  @Override
  public String toString() {
    return "creation="
        + shown(creation)
        + ", update="
        + shown(update)
        + ", access="
        + shown(access);
  }

  private static String shown(@Nullable Duration lifetime) {
    if (lifetime == null) {
      return "unchanged";
    }
    return lifetime.isEternal() ? "eternal" : lifetime.getAdjustedTime(0) + "ms";
  }
}
