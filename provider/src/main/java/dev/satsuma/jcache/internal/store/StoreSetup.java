package dev.satsuma.jcache.internal.store;

import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a store is built from.
 *
 * @param configuration the effective configuration, settings included
 * @param lifetimes the JCache expiry policy or per-entry expiry. The configuration's {@code
 *     expireAfterWrite} and {@code expireAfterAccess} apply beside it, and the earliest wins.
 * @param reloader gives a key's fresh value, or null; absent unless the cache refreshes
 * @param executor runs background work, on threads that end with the manager's last cache
 */
public record StoreSetup<K, V>(
    String cacheName,
    ClassLoader classLoader,
    SatsumaConfiguration<K, V> configuration,
    Lifetimes<K, V> lifetimes,
    Ticker ticker,
    @Nullable Weigher<? super K, ? super V> weigher,
    @Nullable Function<K, @Nullable V> reloader,
    StoreObserver<K, V> observer,
    Executor executor) {}
