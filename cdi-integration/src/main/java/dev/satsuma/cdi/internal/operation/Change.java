package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.flight.Flights;
import javax.cache.Cache;
import javax.cache.configuration.CompleteConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * What one call of a put or remove method does to its cache.
 *
 * @param key null to remove every entry
 * @param value null to remove the key's entry
 */
record Change(Cache<Object, Object> cache, @Nullable Object key, @Nullable Object value) {
  void apply(Flights flights) {
    flights.change(cache, key, key == null ? cache::removeAll : () -> applyTo(key), this::applyTo);
  }

  private void applyTo(Object entryKey) {
    if (value == null) {
      cache.remove(entryKey);
      return;
    }
    try {
      cache.put(entryKey, value);
    } catch (RuntimeException failure) {
      try {
        // The old entry is out of date, unless it mirrors a store that the put did not reach.
        // There a removal would delete the record itself.
        if (!writesThrough()) {
          cache.remove(entryKey);
        }
      } catch (RuntimeException second) {
        Failures.suppress(failure, second);
      }
      throw failure;
    }
  }

  @SuppressWarnings("unchecked") // The API offers no typed way to name this class.
  private boolean writesThrough() {
    return cache.getConfiguration(CompleteConfiguration.class).isWriteThrough();
  }
}
