package dev.satsuma.tiers.internal.storage;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.tiers.internal.storage.SlotTable.Slot;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongPredicate;
import java.util.function.LongToIntFunction;

/**
 * Says which records are live, and where. A record that it does not name is never read again. Each
 * partition has its own monitor, under which there is neither I/O nor user code.
 */
final class Index {
  static final int PARTITION_BITS = 6;
  static final int PARTITIONS = 1 << PARTITION_BITS;

  private static final long SECOND = 1_000_000_000;

  private final SlotTable[] tables = new SlotTable[PARTITIONS];
  private final Usage usage;

  /** Is told, under a partition's monitor, of each location that comes into use or leaves it. */
  interface Usage {
    void added(long location);

    void removed(long location);
  }

  /** Where a record was when the index was asked. */
  record Candidate(long location, int generation) {}

  Index(Usage usage) {
    this.usage = usage;
    for (int i = 0; i < PARTITIONS; i++) {
      tables[i] = new SlotTable();
    }
  }

  static int partition(long hash) {
    return (int) (hash >>> (Long.SIZE - PARTITION_BITS));
  }

  /** Returns the second in which a time falls. */
  static int second(long time) {
    return time == Records.NEVER
        ? SlotTable.NO_EXPIRY
        : (int) Math.min(time / SECOND, SlotTable.NO_EXPIRY - 1);
  }

  /** Returns whether the location of any record that may belong to this hash passes a test. */
  boolean anyCandidate(long hash, LongPredicate test) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      for (long location : table.candidates(hash)) {
        if (test.test(location)) {
          return true;
        }
      }
      return false;
    }
  }

  /**
   * Returns the records that may belong to a key with this hash. A region is reused only when no
   * slot names it, so a generation that is read under the monitor is the record's own. Any later,
   * another key's record could have the same location.
   */
  Candidate[] candidates(long hash, LongToIntFunction generation) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      long[] locations = table.candidates(hash);
      Candidate[] candidates = new Candidate[locations.length];
      for (int i = 0; i < locations.length; i++) {
        candidates[i] = new Candidate(locations[i], generation.applyAsInt(locations[i]));
      }
      return candidates;
    }
  }

  void markUsed(long hash, long location) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      int slot = table.find(hash, location);
      if (slot >= 0) {
        table.setLocation(slot, Locations.used(location));
      }
    }
  }

  /** Returns the location as the index has it, with its mark of use, or {@link Locations#NONE}. */
  long find(long hash, long location) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      int slot = table.find(hash, location);
      return slot < 0 ? Locations.NONE : table.location(slot);
    }
  }

  void add(long hash, long location, int expiry) {
    addIf(hash, location, expiry, () -> true);
  }

  /**
   * Adds a record if a condition holds. The usage is raised before the condition is asked, so
   * whoever ends the condition and then finds no usage knows that no record will be added.
   */
  @CanIgnoreReturnValue
  boolean addIf(long hash, long location, int expiry, BooleanSupplier condition) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      boolean added = false;
      usage.added(location);
      try {
        if (condition.getAsBoolean()) {
          table.add(hash, location, expiry);
          added = true;
        }
        return added;
      } finally {
        if (!added) {
          usage.removed(location);
        }
      }
    }
  }

  /** Gives a record another location, and returns false if it is no longer live. */
  @CanIgnoreReturnValue
  boolean move(long hash, long from, long to) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      int slot = table.find(hash, from);
      if (slot >= 0) {
        table.setLocation(slot, to);
        usage.added(to);
        usage.removed(from);
      }
      return slot >= 0;
    }
  }

  @CanIgnoreReturnValue
  boolean remove(long hash, long location) {
    return removeIf(hash, location, () -> true);
  }

  boolean removeIf(long hash, long location, BooleanSupplier condition) {
    SlotTable table = tables[partition(hash)];
    synchronized (table) {
      int slot = table.find(hash, location);
      if (slot < 0 || !condition.getAsBoolean()) {
        return false;
      }
      usage.removed(table.location(slot));
      table.remove(slot);
      return true;
    }
  }

  /** Returns the slots of a partition whose locations pass a test. */
  List<Slot> slots(int partition, LongPredicate test) {
    List<Slot> slots = new ArrayList<>();
    SlotTable table = tables[partition];
    synchronized (table) {
      table.forEach(
          (hash, location, expiry) -> {
            if (test.test(location)) {
              slots.add(new Slot(hash, location, expiry));
            }
          });
    }
    return slots;
  }

  /** Returns the slots of a partition that may have expired by this time. */
  List<Slot> due(int partition, long time) {
    List<Slot> slots = new ArrayList<>();
    SlotTable table = tables[partition];
    synchronized (table) {
      table.forEachDue(
          second(time), (hash, location, expiry) -> slots.add(new Slot(hash, location, expiry)));
    }
    return slots;
  }

  /**
   * Makes room for so many records. Saved slots come in the order of their hashes, and would crowd
   * one end of a table that had to grow.
   */
  void expect(long records) {
    for (SlotTable table : tables) {
      synchronized (table) {
        table.resizeFor((int) (records / PARTITIONS));
      }
    }
  }

  /** Makes every record due by this time. */
  void limitExpiries(long time) {
    for (SlotTable table : tables) {
      synchronized (table) {
        table.limitExpiries(second(time));
      }
    }
  }

  long entryCount() {
    long count = 0;
    for (SlotTable table : tables) {
      synchronized (table) {
        count += table.entryCount();
      }
    }
    return count;
  }

  void clear() {
    for (SlotTable table : tables) {
      synchronized (table) {
        table.forEach((hash, location, expiry) -> usage.removed(location));
        table.clear();
      }
    }
  }
}
