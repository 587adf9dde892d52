package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.COPIER;
import static dev.satsuma.cache.internal.spec.Option.DISK;
import static dev.satsuma.cache.internal.spec.Option.DISK_DIRECTORY;
import static dev.satsuma.cache.internal.spec.Option.EVICTION;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.OFF_HEAP;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_BATCH;
import static dev.satsuma.cache.internal.spec.Option.SIZING;
import static dev.satsuma.cache.internal.spec.Option.WEIGHER;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Spelling;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Finds settings that are valid, and that do nothing for the cache they were written for. */
final class IneffectiveSettings {
  private IneffectiveSettings() {}

  /**
   * Says which options have no effect. A wildcard template's are left alone, since it is written
   * for caches of every kind.
   *
   * @param own what the keys that name the cache say
   * @param code what the application's configuration says
   */
  static List<String> options(Spec own, Spec code, SatsumaConfiguration<?, ?> effective) {
    List<String> found = new ArrayList<>();
    Spec overridden = own.overlaidWith(code);
    for (Option option : Option.values()) {
      Object value = own.get(option);
      if (value != null && !value.equals(overridden.get(option))) {
        found.add(option + " has no effect, because the code's configuration overrides it");
      }
    }
    Spec result = Configurations.engineOptions(effective);
    if (own.has(EVICTION) && !result.isBounded() && !result.has(OFF_HEAP) && !result.has(DISK)) {
      found.add("eviction has no effect without a bound; add maximumSize or maximumBytes");
    }
    if (own.has(SIZING) && !result.has(SIZING)) {
      found.add("sizing has no effect " + Configurations.obstacleToSizing(result));
    }
    if (own.has(WEIGHER) && effective.getWeigherFactory() == null) {
      found.add("weigher has no effect without maximumWeight");
    }
    if (own.has(REFRESH_AFTER_WRITE) && !result.has(REFRESH_AFTER_WRITE)) {
      found.add("refreshAfterWrite has no effect without a loader");
    }
    if (own.has(REFRESH_BATCH) && !result.has(REFRESH_AFTER_WRITE)) {
      found.add("refreshBatch has no effect without refreshAfterWrite");
    }
    if (own.has(COPIER) && !effective.isStoreByValue()) {
      found.add("copier has no effect without storeByValue");
    }
    if (own.has(EXPIRY_POLICY) && effective.getExpiryFactory() != null) {
      found.add("expiryPolicy has no effect, because expiry takes its place");
    }
    if (own.has(DISK_DIRECTORY) && !result.has(DISK)) {
      found.add("disk.directory has no effect without disk");
    }
    if (effective.getShared() == null) {
      own.forEachShared(
          (name, value) -> found.add("shared." + name + " has no effect without shared"));
    }
    if (result.get(MAXIMUM_BYTES) instanceof Long bytes
        && bytes >= Runtime.getRuntime().maxMemory()) {
      found.add("maximumBytes has no effect, because the whole heap is no larger; lower it");
    }
    if (own.has(MAXIMUM_BYTES)
        && result.get(MAXIMUM_BYTES) instanceof Long bytes
        && bytes > 0
        && bytes < 1024) {
      found.add("maximumBytes is only " + bytes + " bytes; add a unit, as in " + bytes + "MB");
    }
    return found;
  }

  /** Returns whether a name or pattern that does not match a cache was probably meant to. */
  static boolean nearlyMatches(String pattern, String cache) {
    int star = pattern.indexOf('*');
    if (star < 0) {
      // The last two are a class without its package, and a package without its ".*".
      return Spelling.isNearMiss(pattern, cache)
          || cache.endsWith("." + pattern)
          || (cache.startsWith(pattern + ".") && pattern.equals(pattern.toLowerCase(Locale.ROOT)));
    }
    String prefix = pattern.substring(0, star);
    for (int end = Math.max(1, star - 1); end <= Math.min(cache.length(), star + 1); end++) {
      if (Spelling.isNearMiss(prefix, cache.substring(0, end))
          && NativeSettings.matches(pattern.substring(star), cache.substring(end))) {
        return true;
      }
    }
    return NativeSettings.matches(pattern.toLowerCase(Locale.ROOT), cache.toLowerCase(Locale.ROOT));
  }
}
