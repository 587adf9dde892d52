package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.SOFT_VALUES;
import static dev.satsuma.cache.internal.spec.Option.WEAK_KEYS;
import static dev.satsuma.cache.internal.spec.Option.WEAK_VALUES;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import java.util.List;
import java.util.Set;

/**
 * Hibernate's region of table timestamps. Hibernate takes a missing timestamp to mean that a cached
 * query result is up to date, so this cache must lose no entry.
 */
final class TimestampsRegion {
  static final String ADVICE =
      "Hibernate's timestamps region is bounded or expires, and a lost timestamp gives stale query"
          + " results; it holds one entry for each table, so keep only its name: remove its bound,"
          + " its lifetime and any template that it names";

  private static final List<String> NAMES =
      List.of(
          "default-update-timestamps-region",
          "org.hibernate.cache.spi.TimestampsRegion",
          "org.hibernate.cache.spi.UpdateTimestampsCache");
  private static final Set<Option> LOSING_ENTRIES =
      Set.of(
          MAXIMUM_SIZE,
          MAXIMUM_WEIGHT,
          MAXIMUM_BYTES,
          EXPIRE_AFTER_WRITE,
          EXPIRE_AFTER_ACCESS,
          EXPIRY,
          EXPIRY_POLICY,
          WEAK_KEYS,
          WEAK_VALUES,
          SOFT_VALUES);

  private TimestampsRegion() {}

  /** Hibernate may put a prefix before the name. */
  static boolean hasName(String cacheName) {
    return NAMES.stream().anyMatch(cacheName::endsWith);
  }

  static boolean losesEntries(Spec spec) {
    return LOSING_ENTRIES.stream()
        .anyMatch(option -> spec.has(option) && !Classes.ETERNAL.equals(spec.get(option)));
  }

  static Spec withoutLosses(Spec spec) {
    return spec.without(LOSING_ENTRIES);
  }
}
