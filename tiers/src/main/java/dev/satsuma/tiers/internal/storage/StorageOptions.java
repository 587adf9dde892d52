package dev.satsuma.tiers.internal.storage;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The lower tiers of one cache.
 *
 * @param offHeap the bound in bytes, or zero for no such tier; and likewise {@code disk}
 * @param directory null for a temporary file, which cannot be persistent
 */
public record StorageOptions(
    String cacheName, long offHeap, long disk, @Nullable Path directory, boolean persistent) {
  /** Returns the most bytes that may be saved beside the records, out of the disk's bound. */
  public int attachmentLimit() {
    return persistent ? (int) Math.min(disk / 64, 1 << 20) : 1 << 20;
  }
}
