package dev.satsuma.tiers.internal.storage;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * What makes a data file readable. It exists only from a complete close until the next open, so a
 * data file that was in use when its process died has none, and is discarded.
 *
 * @param slotSalt salts the checksums of the saved slots
 * @param regions the regions in use, oldest first
 * @param attachment what the format of the entries needs for reading them
 */
@SuppressWarnings("ArrayRecordComponent") // It is neither compared nor changed.
record Manifest(int regionSize, int slotSalt, List<SavedRegion> regions, byte[] attachment) {
  static final int VERSION = 1;

  private static final long MAGIC = 0x5361_7473_756D_610AL; // "Satsuma\n"
  private static final int FIXED_BYTES = 32;
  private static final int REGION_BYTES = 20;

  /**
   * A region as it was at close.
   *
   * @param slots how many saved slots follow its records
   */
  record SavedRegion(int number, int generation, int filled, int records, int slots) {}

  static long length(int regions, int attachment) {
    return FIXED_BYTES + (long) REGION_BYTES * regions + attachment;
  }

  byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate((int) length(regions.size(), attachment.length));
    out.putInt(0).putLong(MAGIC).putInt(VERSION).putInt(regionSize).putInt(slotSalt);
    out.putInt(regions.size());
    for (SavedRegion region : regions) {
      out.putInt(region.number()).putInt(region.generation()).putInt(region.filled());
      out.putInt(region.records()).putInt(region.slots());
    }
    out.putInt(attachment.length).put(attachment);
    Records.seal(out.array(), 0);
    return out.array();
  }

  static Manifest parse(byte[] bytes) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      if (!Records.isIntact(bytes, 0) || in.position(Integer.BYTES).getLong() != MAGIC) {
        throw new IOException("its manifest is damaged");
      }
      int version = in.getInt();
      if (version != VERSION) {
        throw new IOException(
            "its files have format %d, and this release reads format %d"
                .formatted(version, VERSION));
      }
      int regionSize = in.getInt();
      int slotSalt = in.getInt();
      List<SavedRegion> regions = new ArrayList<>();
      for (int count = in.getInt(); count > 0; count--) {
        regions.add(
            new SavedRegion(in.getInt(), in.getInt(), in.getInt(), in.getInt(), in.getInt()));
      }
      if (regionSize <= 0 || in.getInt() != in.remaining()) {
        throw new IOException("its manifest is damaged");
      }
      byte[] attachment = new byte[in.remaining()];
      in.get(attachment);
      return new Manifest(regionSize, slotSalt, regions, attachment);
    } catch (BufferUnderflowException e) {
      throw new IOException("its manifest is cut short", e);
    }
  }
}
