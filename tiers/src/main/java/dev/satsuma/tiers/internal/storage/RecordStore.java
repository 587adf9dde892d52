package dev.satsuma.tiers.internal.storage;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.tiers.internal.storage.Index.Candidate;
import dev.satsuma.tiers.internal.storage.SlotTable.Slot;
import dev.satsuma.tiers.internal.storage.StoredRecord.Place;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The records of one cache, off the heap and on disk, under one index. It knows hashes and no keys:
 * the caller tells records with one hash apart, and makes one call at a time for each key.
 *
 * <p>Any record may be evicted, lost or moved at any moment. No failure of a medium is thrown.
 */
public final class RecordStore {
  public static final int PARTITIONS = Index.PARTITIONS;

  /** What the records are kept for. It is called under a log's lock. */
  public interface Owner {
    /** Returns whether a record with this expiry is of no more use. */
    boolean hasExpired(long expiry);

    /** Returns whether records that leave for this cause wait in {@link #nextDeparture}. */
    boolean wants(RemovalCause cause);

    /** Counts a record that has left without waiting. */
    void countEviction(RemovalCause cause);
  }

  /** Gives a saved record the hash that its key has in this process. */
  public interface Hasher {
    /** Returns the hash, or null if the record should be dropped. */
    @Nullable Long hash(byte[] record);
  }

  private final Index index = new Index(new LiveBytes());
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Departures departures;
  private final Warnings warnings;
  private final @Nullable Disk disk;
  private final @Nullable RegionLog diskLog;
  private final @Nullable RegionLog offHeapLog;

  /**
   * Opens the tiers. What a persistent disk holds comes back with {@link #restore}.
   *
   * @throws IOException if the directory is in use, or cannot be used
   */
  public RecordStore(StorageOptions options, Owner owner, Warnings warnings) throws IOException {
    this.warnings = warnings;
    this.departures = new Departures(index, owner);
    if (options.disk() == 0) {
      disk = null;
      diskLog = null;
    } else {
      disk = Disk.open(options, warnings);
      int slotBytes = options.persistent() ? SavedIndex.SLOT_BYTES : 0;
      diskLog =
          new RegionLog(
              Locations.DISK,
              disk.medium(),
              disk.geometry(),
              slotBytes,
              index,
              departures,
              warnings);
    }
    if (options.offHeap() == 0) {
      offHeapLog = null;
    } else {
      Geometry geometry = Geometry.of(options.offHeap());
      offHeapLog =
          new RegionLog(
              Locations.OFF_HEAP,
              new OffHeapMedium(geometry, warnings),
              geometry,
              /* slotBytes= */ 0,
              index,
              diskLog == null ? departures : new Demotion(index, diskLog, departures),
              warnings);
    }
  }

  /** Returns what was passed to the last {@link #saveAndClose}, if its records are to be had. */
  public byte @Nullable [] attachment() {
    return disk == null ? null : disk.attachment();
  }

  /** Brings back the saved records. It comes before any other use. */
  public void restore(Hasher hasher) throws IOException {
    if (disk != null) {
      disk.restore(requireNonNull(diskLog), index, hasher);
    }
  }

  public static int partition(long hash) {
    return Index.partition(hash);
  }

  public int largestRecord() {
    return Math.max(
        offHeapLog == null ? 0 : offHeapLog.largestRecord(),
        diskLog == null ? 0 : diskLog.largestRecord());
  }

  /** Stores a record in the highest tier that will take it, and returns whether one did. */
  public boolean add(byte[] record) {
    int expiry = Index.second(Records.expiry(record));
    LongConsumer link = location -> index.add(Records.hash(record), location, expiry);
    return (offHeapLog != null && offHeapLog.append(record, link))
        || (diskLog != null && diskLog.append(record, link));
  }

  public boolean mayContain(long hash) {
    return index.anyCandidate(hash, location -> true);
  }

  /** Returns whether the highest of these tiers may have a record for this hash. */
  public boolean highestTierMayContain(long hash) {
    int highest = offHeapLog == null ? Locations.DISK : Locations.OFF_HEAP;
    return index.anyCandidate(hash, location -> Locations.tier(location) == highest);
  }

  /** Reads the records that may belong to a key with this hash, as they were at one moment. */
  public List<StoredRecord> find(long hash) {
    while (true) {
      Candidate[] candidates = index.candidates(hash, this::generation);
      if (candidates.length == 0) {
        return List.of();
      }
      List<StoredRecord> found = new ArrayList<>(candidates.length);
      for (Candidate candidate : candidates) {
        StoredRecord record = read(hash, candidate.location(), candidate.generation());
        if (record != null) {
          found.add(record);
        }
      }
      if (found.size() == candidates.length) {
        return found;
      }
    }
  }

  /** A record that is departing has no region, and its location is never used again. */
  private int generation(long location) {
    RegionLog log = log(location);
    return log == null ? 0 : log.region(location).generation();
  }

  /** Returns null if the record has moved or is lost, so that the index should be asked again. */
  private @Nullable StoredRecord read(long hash, long location, int generation) {
    RegionLog log = log(location);
    if (log == null) {
      return departures.read(location);
    }
    try {
      return log.read(location, generation);
    } catch (IOException e) {
      if (index.removeIf(hash, location, () -> generation(location) == generation)) {
        departures.count(location, RemovalCause.SIZE);
        warnings.diskFailed(e);
      }
      return null;
    }
  }

  /** Removes a record, and returns false if it has moved or left since it was read. */
  @CanIgnoreReturnValue
  public boolean remove(Place place) {
    return index.removeIf(
        place.hash(), place.location(), () -> generation(place.location()) == place.generation());
  }

  /** Spares a record one eviction, as it has been read. */
  public void markUsed(Place place) {
    if (!Locations.isUsed(place.location()) && log(place.location()) != null) {
      index.markUsed(place.hash(), place.location());
    }
  }

  /** Like {@link #remove}, and counts an eviction. */
  @CanIgnoreReturnValue
  public boolean evict(Place place, RemovalCause cause) {
    boolean removed = remove(place);
    if (removed) {
      departures.count(place.location(), cause);
    }
    return removed;
  }

  /** Removes every record that has an expiry. */
  public void removeExpiring() {
    for (int partition = 0; partition < PARTITIONS; partition++) {
      for (Slot slot : index.due(partition, Records.NEVER - 1)) {
        index.remove(slot.hash(), slot.location());
      }
    }
  }

  /** Has {@link #hashesDue} return each of the present records from this time on, if not before. */
  public void limitExpiries(long time) {
    index.limitExpiries(time);
  }

  /**
   * Returns where a record that was read and removed may be {@linkplain #reinstate reinstated}. One
   * from the disk is first copied off the heap, so that what is in use gathers in the faster tier.
   */
  public @Nullable Place retain(StoredRecord record) {
    long location = record.place().location();
    if (offHeapLog == null || Locations.tier(location) != Locations.DISK) {
      return log(location) == null ? null : record.place();
    }
    Place[] copy = {record.place()};
    LongConsumer note =
        to ->
            copy[0] =
                StoredRecord.of(record.bytes(), to, offHeapLog.region(to).generation()).place();
    return offHeapLog.append(record.bytes(), note) ? copy[0] : record.place();
  }

  /** Makes a removed record live again and marks it as used, unless its region is gone. */
  public boolean reinstate(Place place) {
    Region region = requireNonNull(log(place.location())).region(place.location());
    return index.addIf(
        place.hash(),
        Locations.used(place.location()),
        place.expiry(),
        () -> region.accepts(place.generation()));
  }

  /** Returns an evicted record that the owner wants to hear of. It is live until it is removed. */
  public @Nullable StoredRecord nextDeparture() {
    return departures.next();
  }

  /** Returns the distinct hashes of a partition's records. */
  public long[] hashes(int partition) {
    return hashes(index.slots(partition, location -> true));
  }

  /** Returns the distinct hashes of a partition's records that may have expired by this time. */
  public long[] hashesDue(int partition, long time) {
    return hashes(index.due(partition, time));
  }

  private static long[] hashes(List<Slot> slots) {
    return slots.stream().mapToLong(Slot::hash).distinct().toArray();
  }

  /** Returns the number of records that are not hidden. */
  public long size() {
    return index.entryCount();
  }

  public void clear() {
    index.clear();
  }

  /** Moves what is off the heap to the disk. Records that are added later go straight there. */
  public void prepareToSave() {
    departures.stop();
    if (offHeapLog != null) {
      offHeapLog.drain();
    }
  }

  /** Closes a persistent store so that the next open finds its records, if the disk allows. */
  public void saveAndClose(byte[] attachment) {
    boolean saved = requireNonNull(disk).save(requireNonNull(diskLog).stop(), index, attachment);
    close(saved ? Files.KEEP : Files.DELETE);
  }

  /** Frees the memory and deletes the files, unless the store is closed already. */
  public void discardAndClose() {
    close(Files.DELETE);
  }

  private enum Files {
    KEEP,
    DELETE
  }

  private void close(Files files) {
    if (closed.getAndSet(true)) {
      return;
    }
    index.clear();
    if (offHeapLog != null) {
      offHeapLog.close();
    }
    if (disk != null) {
      requireNonNull(diskLog).close();
      if (files == Files.DELETE) {
        disk.delete();
      }
      disk.release();
    }
    warnings.silence();
  }

  private @Nullable RegionLog log(long location) {
    return switch (Locations.tier(location)) {
      case Locations.OFF_HEAP -> offHeapLog;
      case Locations.DISK -> diskLog;
      default -> null;
    };
  }

  private final class LiveBytes implements Index.Usage {
    @Override
    public void added(long location) {
      RegionLog log = log(location);
      if (log != null) {
        log.addUsage(location, 1);
      }
    }

    @Override
    public void removed(long location) {
      RegionLog log = log(location);
      if (log != null) {
        log.addUsage(location, -1);
      } else {
        departures.forget(location);
      }
    }
  }
}
