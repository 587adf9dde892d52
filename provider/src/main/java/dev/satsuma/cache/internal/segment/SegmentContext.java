package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.expiry.ExpiryCalculator;
import dev.satsuma.cache.internal.expiry.NextExpiry;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.tier.LowerTier;
import org.jspecify.annotations.Nullable;

/**
 * What all the segments of a cache share.
 *
 * @param lockFreeWrites whether an entry's value may be swapped without the segment's lock
 * @param lowerTier null unless evicted entries go to a tier below the heap
 * @param stalePolicy null unless expired values are kept for failed loads
 * @param recorder null unless the cache estimates the hit rates of other bounds
 */
public record SegmentContext<K, V>(
    References<K, V> references,
    NodeFactory<V> nodes,
    Clock clock,
    ExpiryCalculator<K, V> expiry,
    NextExpiry nextExpiry,
    EvictionPolicy evictionPolicy,
    TotalWeight weight,
    WriteWatchList watches,
    Observer<K, V> observer,
    boolean lockFreeWrites,
    @Nullable LowerTier<K, V> lowerTier,
    @Nullable StalePolicy stalePolicy,
    @Nullable AccessRecorder recorder) {}
