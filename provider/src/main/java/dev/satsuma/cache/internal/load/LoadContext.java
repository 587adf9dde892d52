package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.segmentset.Maintenance;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.table.References;

/**
 * The lower layers, as loads use them.
 *
 * @param storesExtras whether a bulk load's entries for keys that it was not asked for are stored
 */
public record LoadContext<K, V>(
    SegmentSet<K, V> segments,
    References<K, V> references,
    ValuePreparer<K, V> preparer,
    Maintenance<K, V> maintenance,
    NoticeDispatcher dispatcher,
    WriteWatchList watches,
    Observer<K, V> observer,
    WaitGroup waits,
    boolean storesExtras) {}
