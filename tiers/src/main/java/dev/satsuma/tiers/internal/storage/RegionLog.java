package dev.satsuma.tiers.internal.storage;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.tiers.internal.storage.SlotTable.Slot;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One tier: a log of fixed regions. Records are appended to the head region. One region is kept
 * free, and when it becomes the head, another is reclaimed and its survivors are copied there.
 *
 * <p>If some region is at least a fifth garbage, the emptiest is reclaimed and all its live records
 * survive. Otherwise the oldest is, and only records that were read since they were written
 * survive.
 *
 * <p>Writers hold the log's lock, and may then take that of a lower log, and the index's. Readers
 * take none: they check afterwards that the region has not been reused.
 */
final class RegionLog {
  private static final double WORTH_COMPACTING = 0.8;

  /** An append that has reclaimed so many regions and still has no room spares no more records. */
  private static final int LENIENT_RECLAIMS = 4;

  /** Takes the records that leave the log. */
  interface Outlet {
    /** Returns whether a record with this expiry is of no more use. */
    boolean hasExpired(long expiry);

    /** Moves or removes a live record's slot, reading the record only if it must. */
    void evict(byte[] header, long location, Source record) throws IOException;

    /** Removes the slot of a record that cannot be read. */
    void lose(long hash, long location);
  }

  interface Source {
    byte[] read() throws IOException;
  }

  private enum Survivors {
    ALL,
    USED,
    NONE
  }

  private final int tier;
  private final Medium medium;
  private final int regionSize;
  private final int slotBytes;
  private final Index index;
  private final Outlet outlet;
  private final Warnings warnings;
  private final Region[] regions;

  private final SegmentLock lock = new SegmentLock();
  private final Deque<Region> free = new ArrayDeque<>();

  /** The regions in use, oldest first. The last is the head. */
  private final Deque<Region> used = new ArrayDeque<>();

  /** Takes the bytes that each record leaves free in its region, for saving its slot at close. */
  RegionLog(
      int tier,
      Medium medium,
      Geometry geometry,
      int slotBytes,
      Index index,
      Outlet outlet,
      Warnings warnings) {
    this.tier = tier;
    this.medium = medium;
    this.regionSize = geometry.regionSize();
    this.slotBytes = slotBytes;
    this.index = index;
    this.outlet = outlet;
    this.warnings = warnings;
    this.regions = new Region[geometry.regionCount()];
    for (int i = 0; i < regions.length; i++) {
      regions[i] = new Region(i);
      free.add(regions[i]);
    }
  }

  int largestRecord() {
    return Math.min(regionSize - slotBytes, Records.MAX_LENGTH);
  }

  Region region(long location) {
    return regions[Locations.region(location)];
  }

  void addUsage(long location, int sign) {
    region(location).liveBytes.addAndGet(sign * (Locations.length(location) + slotBytes));
  }

  /**
   * Returns the record at a location, or null if its region is past that generation.
   *
   * @throws IOException if it is damaged
   */
  @Nullable StoredRecord read(long location, int generation) throws IOException {
    Region region = region(location);
    byte[] bytes = new byte[Locations.length(location)];
    medium.read(region.number, Locations.offset(location), bytes);
    VarHandle.acquireFence();
    return region.generation() == generation
        ? StoredRecord.of(verified(bytes, generation), location, generation)
        : null;
  }

  private byte[] verified(byte[] record, int generation) throws IOException {
    if (medium.isFallible() && !Records.isIntact(record, generation)) {
      throw new IOException("A record does not match its checksum");
    }
    return record;
  }

  /**
   * Appends a record, and gives its location to {@code placed} before its region can be reclaimed.
   *
   * @return false if the record is too large, or the medium has failed or is closed
   */
  boolean append(byte[] record, LongConsumer placed) {
    if (record.length > largestRecord()) {
      return false;
    }
    lock.lock();
    try {
      for (int reclaims = 0; !fits(record.length); reclaims++) {
        if (!advance(reclaims)) {
          return false;
        }
      }
      placed.accept(write(record));
      return true;
    } catch (IOException e) {
      warnings.diskFailed(e);
      return false;
    } finally {
      lock.unlock();
    }
  }

  private boolean fits(int length) {
    Region head = used.peekLast();
    return head != null && head.filled + length + (head.records + 1L) * slotBytes <= regionSize;
  }

  private long write(byte[] record) throws IOException {
    Region head = used.getLast();
    int offset = head.filled;
    if (medium.isFallible()) {
      Records.seal(record, head.generation());
    }
    medium.write(head.number, offset, record);
    head.filled += record.length;
    head.records++;
    return Locations.of(tier, head.number, offset, record);
  }

  /** Starts a new head, and returns false if there is no region to be had. */
  private boolean advance(int reclaims) {
    if (!free.isEmpty() && !medium.allocate(free.getFirst().number)) {
      free.clear();
    }
    if (free.isEmpty()) {
      if (used.isEmpty()) {
        return false;
      }
      reclaim(used.getFirst(), Survivors.NONE);
    }
    Region head = free.removeFirst();
    head.reuse();
    // No byte of the new generation may be seen before the generation itself.
    VarHandle.storeStoreFence();
    Region emptiest = free.isEmpty() ? emptiest() : null;
    used.addLast(head);
    if (emptiest == null) {
      return true;
    } else if (reclaims >= LENIENT_RECLAIMS) {
      reclaim(used.getFirst(), Survivors.NONE);
    } else if (emptiest.liveBytes.get() <= regionSize * WORTH_COMPACTING) {
      reclaim(emptiest, Survivors.ALL);
    } else {
      reclaim(used.getFirst(), Survivors.USED);
    }
    return true;
  }

  private @Nullable Region emptiest() {
    return used.stream().min(Comparator.comparingInt(r -> r.liveBytes.get())).orElse(null);
  }

  /** Frees a region. The head is empty if any record is to survive, so they all fit. */
  private void reclaim(Region region, Survivors survivors) {
    region.retire();
    try {
      byte[] header = new byte[Records.HEADER];
      for (int offset = 0; offset < region.filled && region.liveBytes.get() > 0; ) {
        medium.readInOrder(region.number, offset, header);
        int length = Records.length(header);
        if (length < Records.HEADER || length % 8 != 0 || length > region.filled - offset) {
          throw new IOException("A record has an impossible length");
        }
        relocate(region, offset, header, survivors);
        offset += length;
      }
    } catch (IOException e) {
      warnings.diskFailed(e);
    }
    if (region.liveBytes.get() > 0) {
      loseAll(region);
    }
    used.remove(region);
    free.addFirst(region);
  }

  private void relocate(Region region, int offset, byte[] header, Survivors survivors)
      throws IOException {
    long hash = Records.hash(header);
    long location = index.find(hash, Locations.of(tier, region.number, offset, header));
    if (location == Locations.NONE) {
      return;
    }
    Source source =
        () -> {
          byte[] record = new byte[Locations.length(location)];
          medium.readInOrder(region.number, offset, record);
          return verified(record, region.generation());
        };
    boolean survives =
        survivors == Survivors.ALL || (survivors == Survivors.USED && Locations.isUsed(location));
    if (survives && !outlet.hasExpired(Records.expiry(header))) {
      long copy = write(source.read());
      boolean stillUsed = survivors == Survivors.ALL && Locations.isUsed(location);
      index.move(hash, location, stillUsed ? Locations.used(copy) : copy);
    } else {
      outlet.evict(header, location, source);
    }
  }

  /** Searches the whole index for the slots that a damaged region no longer leads to. */
  private void loseAll(Region region) {
    for (int partition = 0; partition < Index.PARTITIONS; partition++) {
      for (Slot slot :
          index.slots(partition, l -> Locations.tier(l) == tier && region(l) == region)) {
        outlet.lose(slot.hash(), slot.location());
      }
    }
  }

  /** Takes up saved regions again, oldest first, before the log is used. */
  void resume(List<Manifest.SavedRegion> saved) {
    for (Manifest.SavedRegion state : saved) {
      if (state.number() < regions.length) {
        Region region = regions[state.number()];
        region.resume(state.generation(), state.filled(), state.records());
        used.addLast(region);
      }
    }
    free.removeIf(region -> region.accepts(region.generation()));
  }

  /** Evicts every record, oldest first, and takes no more. */
  void drain() {
    lock.lock();
    try {
      while (!used.isEmpty()) {
        reclaim(used.getFirst(), Survivors.NONE);
      }
      free.clear();
    } finally {
      lock.unlock();
    }
  }

  /** Takes no more records, and returns the regions that were in use, oldest first. */
  List<Region> stop() {
    lock.lock();
    try {
      List<Region> inUse = new ArrayList<>(used);
      inUse.forEach(Region::retire);
      used.clear();
      free.clear();
      return inUse;
    } finally {
      lock.unlock();
    }
  }

  void close() {
    stop();
    medium.close();
  }
}
