package dev.satsuma.cache.internal.tier;

import org.jspecify.annotations.Nullable;

/**
 * An entry on its way between an engine and a lower tier.
 *
 * @param origin the lower tier's note of where it still has a copy. The engine gives it back with
 *     the entry, unless the key has been written since.
 */
public record DetachedEntry<K, V>(
    K key, V value, int weight, EntryTimes times, @Nullable Object origin) {}
