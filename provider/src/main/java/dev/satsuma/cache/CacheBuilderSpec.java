package dev.satsuma.cache;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.SpecParser;
import java.time.Duration;
import java.util.EnumSet;
import org.jspecify.annotations.Nullable;

/**
 * The options of a cache builder as a string, such as {@code "maximumSize=10000,
 * expireAfterWrite=10m"}.
 *
 * <p>The options are {@code maximumSize}, {@code maximumWeight}, {@code maximumBytes}, {@code
 * initialCapacity}, {@code concurrencyLevel}, {@code eviction} ({@code lru} or {@code adaptive}),
 * {@code clock} ({@code exact} or {@code coarse}), {@code expireAfterWrite}, {@code
 * expireAfterAccess}, {@code refreshAfterWrite}, {@code refreshBatch}, {@code loadTimeout}, {@code
 * staleIfError} and {@code expiryJitter} (such as {@code 10%}), and the flags {@code weakKeys},
 * {@code weakValues}, {@code softValues}, {@code sizing} and {@code recordStats}. A duration is
 * written {@code 10m}, {@code 10 minutes} or {@code PT10M}. A value may be {@code ${name}} or
 * {@code ${name:default}}, from a system property or the environment. Two specs are equal if they
 * set the same values.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public final class CacheBuilderSpec {
  private final String text;
  private final Spec spec;

  private CacheBuilderSpec(String text) {
    this.text = text;
    this.spec = SpecParser.parse(text, EnumSet.range(Option.MAXIMUM_SIZE, Option.STATISTICS));
  }

  /**
   * Reads a spec.
   *
   * @throws IllegalArgumentException if an option is unknown, repeated or has a bad value, or if
   *     two exclude each other
   */
  public static CacheBuilderSpec parse(String cacheBuilderSpecification) {
    return new CacheBuilderSpec(cacheBuilderSpecification);
  }

  /** Returns the spec of a cache that keeps nothing. */
  public static CacheBuilderSpec disableCaching() {
    return parse("maximumSize=0");
  }

  /** Returns a string from which {@link #parse} makes an equal spec. */
  public String toParsableString() {
    return text;
  }

  CacheBuilder<Object, Object> toCacheBuilder() {
    CacheBuilder<Object, Object> builder = CacheBuilder.newBuilder();
    spec.get(Option.MAXIMUM_SIZE, Long.class).ifPresent(builder::maximumSize);
    spec.get(Option.MAXIMUM_WEIGHT, Long.class).ifPresent(builder::maximumWeight);
    spec.get(Option.MAXIMUM_BYTES, Long.class).ifPresent(builder::maximumBytes);
    spec.get(Option.INITIAL_CAPACITY, Integer.class).ifPresent(builder::initialCapacity);
    spec.get(Option.CONCURRENCY_LEVEL, Integer.class).ifPresent(builder::concurrencyLevel);
    spec.get(Option.EVICTION, Eviction.class).ifPresent(builder::eviction);
    spec.get(Option.EXPIRE_AFTER_WRITE, Duration.class).ifPresent(builder::expireAfterWrite);
    spec.get(Option.EXPIRE_AFTER_ACCESS, Duration.class).ifPresent(builder::expireAfterAccess);
    spec.get(Option.REFRESH_AFTER_WRITE, Duration.class).ifPresent(builder::refreshAfterWrite);
    spec.get(Option.REFRESH_BATCH, Integer.class).ifPresent(builder::refreshBatch);
    spec.get(Option.LOAD_TIMEOUT, Duration.class).ifPresent(builder::loadTimeout);
    spec.get(Option.STALE_IF_ERROR, Duration.class).ifPresent(builder::staleIfError);
    spec.get(Option.EXPIRY_JITTER, Double.class).ifPresent(builder::expiryJitter);
    spec.get(Option.CLOCK, ClockMode.class).ifPresent(builder::clock);
    if (spec.has(Option.SIZING)) {
      builder.sizing();
    }
    if (spec.has(Option.WEAK_KEYS)) {
      builder.weakKeys();
    }
    if (spec.has(Option.WEAK_VALUES)) {
      builder.weakValues();
    }
    if (spec.has(Option.SOFT_VALUES)) {
      builder.softValues();
    }
    if (spec.has(Option.STATISTICS)) {
      builder.recordStats();
    }
    return builder;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CacheBuilderSpec that && spec.equals(that.spec);
  }

  @Override
  public int hashCode() {
    return spec.hashCode();
  }

  @Override
  public String toString() {
    return "CacheBuilderSpec{" + text + "}";
  }
}
