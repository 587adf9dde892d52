package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.Eviction;
import java.util.function.LongSupplier;

/**
 * What the simulations need to know of the real cache.
 *
 * @param description the words by which a warning refers to it
 * @param maximum the bound that it was built with
 * @param entries gives the number of its entries, without a lock
 */
public record SizedCache(
    String description, long maximum, Eviction eviction, LongSupplier entries) {}
