package dev.satsuma.tiers.internal.storage;

import dev.satsuma.tiers.internal.storage.Manifest.SavedRegion;
import dev.satsuma.tiers.internal.storage.SlotTable.Slot;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * Writes the index into the data file, and reads it back. Each record of a persistent log leaves
 * room for one slot at the end of its region. Together those ends hold all the slots, in no order,
 * so the index needs no disk beyond the bound, and opening reads no records.
 */
final class SavedIndex {
  /** A checksum (4 bytes), the hash (8), the location (8) and the second of expiry (4). */
  static final int SLOT_BYTES = 24;

  private SavedIndex() {}

  static List<SavedRegion> write(Index index, List<Region> regions, FileMedium file, int salt)
      throws IOException {
    List<SavedRegion> saved = new ArrayList<>();
    ByteBuffer bytes = ByteBuffer.allocate(SLOT_BYTES);
    Iterator<Slot> slots = List.<Slot>of().iterator();
    int partition = 0;
    for (Region region : regions) {
      int count = 0;
      while (count < region.records && (slots.hasNext() || partition < Index.PARTITIONS)) {
        if (slots.hasNext()) {
          Slot slot = slots.next();
          bytes.putLong(4, slot.hash()).putLong(12, slot.location()).putInt(20, slot.expiry());
          Records.seal(bytes.array(), salt);
          file.write(region.number, region.filled + SLOT_BYTES * count++, bytes.array());
        } else {
          slots = index.slots(partition++, l -> Locations.tier(l) == Locations.DISK).iterator();
        }
      }
      saved.add(
          new SavedRegion(
              region.number, region.generation(), region.filled, region.records, count));
    }
    return saved;
  }

  /** Passes on each slot that is intact, and warns of the others. */
  static void read(Manifest manifest, FileMedium file, Warnings warnings, Consumer<Slot> action) {
    ByteBuffer bytes = ByteBuffer.allocate(SLOT_BYTES);
    for (SavedRegion region : manifest.regions()) {
      try {
        boolean damaged = false;
        for (int i = 0; i < region.slots(); i++) {
          file.readInOrder(region.number(), region.filled() + SLOT_BYTES * i, bytes.array());
          if (Records.isIntact(bytes.array(), manifest.slotSalt())) {
            action.accept(new Slot(bytes.getLong(4), bytes.getLong(12), bytes.getInt(20)));
          } else {
            damaged = true;
          }
        }
        if (damaged) {
          throw new IOException("A part of the index does not match its checksum");
        }
      } catch (IOException e) {
        warnings.diskFailed(e);
      }
    }
  }
}
