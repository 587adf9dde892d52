/** Records of bytes in logs of fixed regions, off the heap and on disk, and their index. */
@NullMarked
package dev.satsuma.tiers.internal.storage;

import org.jspecify.annotations.NullMarked;
