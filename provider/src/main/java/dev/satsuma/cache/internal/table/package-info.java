/** Entries, and the hash table that readers search without a lock. */
@NullMarked
package dev.satsuma.cache.internal.table;

import org.jspecify.annotations.NullMarked;
