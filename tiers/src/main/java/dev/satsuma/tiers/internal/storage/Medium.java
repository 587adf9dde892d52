package dev.satsuma.tiers.internal.storage;

import java.io.IOException;

/** The bytes of a log's regions. One thread at a time writes, while any number read. */
interface Medium {
  /** Makes a region ready for use, and returns false if there is no room for it. */
  boolean allocate(int region);

  void write(int region, int offset, byte[] bytes) throws IOException;

  /** Fills the array. The bytes are undefined if the region is being reused meanwhile. */
  void read(int region, int offset, byte[] bytes) throws IOException;

  /** Like {@link #read}, for the writing thread as it goes through a region from its start. */
  default void readInOrder(int region, int offset, byte[] bytes) throws IOException {
    read(region, offset, bytes);
  }

  /** Returns whether bytes may come back changed, so that records need their checksums. */
  boolean isFallible();

  /** Frees the medium. Reads and writes fail from then on. */
  void close();
}
