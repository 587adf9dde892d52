package dev.satsuma.tiers.internal.format;

import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.EntryTimes.Kind;
import dev.satsuma.cache.internal.tier.HeapTier;
import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.Serialization;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.tiers.internal.storage.Records;
import dev.satsuma.tiers.internal.storage.Warnings;
import java.io.IOException;
import java.io.NotSerializableException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Turns entries into records and back. What it cannot write or read it reports once, and answers
 * with null. A record's payload is:
 *
 * <pre>
 * flags (1 byte), failures (1), key length (4), value length (4), when it left the heap (8),
 * [rule limit (8), write limit (8), reload time (8)], [instance number (8)], key, value
 * </pre>
 */
public final class EntryCodec<K, V> {
  private static final int OWN_LIFETIME = 1;
  private static final int HAS_TIMES = 2;
  private static final int HAS_INSTANCE = 4;

  private static final int FLAGS = Records.HEADER;
  private static final int FAILURES = FLAGS + 1;
  private static final int KEY_LENGTH = FAILURES + 1;
  private static final int VALUE_LENGTH = KEY_LENGTH + Integer.BYTES;
  private static final int LEFT_HEAP = VALUE_LENGTH + Integer.BYTES;
  private static final int TIMES = LEFT_HEAP + Long.BYTES;
  private static final int TIMES_BYTES = 3 * Long.BYTES;

  /** In place of a key or value that cannot be serialized, and is known only by its instance. */
  private static final byte[] UNWRITTEN = {};

  /** The bytes are the owner's own, and limits would only turn entries into misses. */
  private static final ClassPatterns ANY_CLASS = ClassPatterns.parse("*");

  private final HeapTier<K, V> heap;
  private final Class<K> keyType;
  private final Class<V> valueType;
  private final int largestRecord;
  private final Warnings warnings;
  private final KeyHasher hasher = new KeyHasher();
  private final Timeline timeline;
  private final ClassTable classes;
  private final Serialization serialization;
  private final @Nullable RecentInstances<K, V> instances;

  /** Goes on from what {@link #save} returned in the last run, if that is given. */
  public EntryCodec(
      StoreSetup<K, V> setup,
      HeapTier<K, V> heap,
      byte @Nullable [] saved,
      int savedLimit,
      int largestRecord,
      Warnings warnings) {
    this.heap = heap;
    this.keyType = Checks.boxed(setup.configuration().getKeyType());
    this.valueType = Checks.boxed(setup.configuration().getValueType());
    this.largestRecord = largestRecord;
    this.warnings = warnings;
    this.instances = setup.configuration().isStoreByValue() ? null : new RecentInstances<>();
    ByteBuffer in = saved == null ? ByteBuffer.allocate(0) : ByteBuffer.wrap(saved);
    timeline = saved == null ? Timeline.begin(setup.ticker()) : Timeline.resume(setup.ticker(), in);
    ClassLoader loader = setup.classLoader();
    Serialization standard = new Serialization(ANY_CLASS, Integer.MAX_VALUE, loader);
    classes = new ClassTable(standard, in, savedLimit - Timeline.BYTES);
    serialization = new Serialization(ANY_CLASS, Integer.MAX_VALUE, loader, classes);
  }

  /** Returns what the next run needs for reading the records: the time, and the classes. */
  public byte[] save() {
    byte[] table = classes.toBytes();
    ByteBuffer out = ByteBuffer.allocate(Timeline.BYTES + table.length);
    timeline.save(heap.now(), out);
    return out.put(table).array();
  }

  /** Returns whether it is known how long the cache was closed. */
  public boolean knowsDowntime() {
    return timeline.isContinuous();
  }

  /** Returns the present time, as records have it. */
  public long now() {
    return timeline.toStored(heap.now());
  }

  /** Returns a time by which the present rules end each saved entry with no lifetime of its own. */
  public long latestSavedExpiry() {
    return timeline.toStored(heap.withinRules(EntryTimes.ETERNAL, timeline.lastClose()).deadline());
  }

  /** Returns when a record expires, by the rules under which it was written or the present ones. */
  public long expiry(byte[] record) {
    return Math.min(Records.expiry(record), timeline.toStored(times(record).deadline()));
  }

  public long hash(K key) {
    return hasher.hash(key);
  }

  public byte @Nullable [] encode(DetachedEntry<K, V> entry) {
    byte[] key = serialize(entry.key());
    byte[] value = serialize(entry.value());
    if (instances == null && (key.length == 0 || value.length == 0)) {
      return null;
    }
    EntryTimes times = entry.times();
    int flags =
        (times.kind() == Kind.OWN_LIFETIME ? OWN_LIFETIME : 0)
            | (times.isSameAs(EntryTimes.ETERNAL) ? 0 : HAS_TIMES)
            | (instances == null ? 0 : HAS_INSTANCE);
    long payload = (long) keyOffset(flags) - Records.HEADER + key.length + value.length;
    if (Records.lengthFor(payload) > largestRecord) {
      warnings.once(
          Warnings.Kind.OVERSIZED_ENTRY,
          "evicts an entry of %d bytes when it leaves the heap, as its tiers take none over %d"
              .formatted(Records.lengthFor(payload), largestRecord),
          null);
      return null;
    }
    int recordFlags =
        (KeyHasher.isStable(entry.key()) ? 0 : Records.UNSTABLE_HASH)
            | (times.isStale() ? Records.HIDDEN : 0);
    long expiry = timeline.toStored(times.deadline());
    byte[] record = Records.create(hash(entry.key()), recordFlags, expiry, (int) payload);
    ByteBuffer out = ByteBuffer.wrap(record).position(FLAGS);
    out.put((byte) flags).put((byte) times.failures()).putInt(key.length).putInt(value.length);
    out.putLong(now());
    if ((flags & HAS_TIMES) != 0) {
      out.putLong(timeline.toStored(times.ruleLimit()));
      out.putLong(timeline.toStored(times.writeLimit()));
      out.putLong(timeline.toStored(times.reloadAt()));
    }
    if (instances != null) {
      out.putLong(instances.remember(key.length == 0 ? entry.key() : null, entry.value()));
    }
    out.put(key).put(value);
    return record;
  }

  private byte[] serialize(Object object) {
    try {
      return serialization.encode(object);
    } catch (IOException | RuntimeException | LinkageError e) {
      String reason =
          e.getCause() instanceof NotSerializableException cause
              ? cause.getMessage() + " is not Serializable"
              : e.toString();
      warnings.once(
          Warnings.Kind.UNWRITABLE_ENTRY,
          "cannot keep a " + object.getClass().getTypeName() + " beyond the heap: " + reason,
          e);
      return UNWRITTEN;
    }
  }

  public @Nullable K key(byte[] record) {
    int length = ByteBuffer.wrap(record).getInt(KEY_LENGTH);
    if (length == 0) {
      return instances == null ? null : instances.key(instanceNumber(record));
    }
    return deserialize(keyType, record, keyOffset(record[FLAGS]), length);
  }

  /** Returns the very value that was stored, if the cache stores by reference and it is known. */
  public @Nullable V instance(byte[] record) {
    return instances == null || (record[FLAGS] & HAS_INSTANCE) == 0
        ? null
        : instances.value(instanceNumber(record));
  }

  /** Returns a copy of the value that was stored. */
  public @Nullable V value(byte[] record) {
    ByteBuffer in = ByteBuffer.wrap(record);
    int length = in.getInt(VALUE_LENGTH);
    int offset = keyOffset(record[FLAGS]) + in.getInt(KEY_LENGTH);
    return length == 0 ? null : deserialize(valueType, record, offset, length);
  }

  private <T> @Nullable T deserialize(Class<T> type, byte[] record, int offset, int length) {
    try {
      return type.cast(serialization.decode(record, offset, length));
    } catch (IOException | RuntimeException | LinkageError e) {
      unreadable(e);
      return null;
    }
  }

  /** Reports why an entry could not be brought back. */
  public void unreadable(Throwable cause) {
    warnings.once(
        Warnings.Kind.UNREADABLE_ENTRY,
        "drops the entries that it cannot read back, perhaps as a class has changed: " + cause,
        cause);
  }

  /** Returns the entry's times, on the engine's clock and within the present rules. */
  public EntryTimes times(byte[] record) {
    ByteBuffer in = ByteBuffer.wrap(record);
    EntryTimes times = EntryTimes.ETERNAL;
    if ((record[FLAGS] & HAS_TIMES) != 0) {
      Kind live = (record[FLAGS] & OWN_LIFETIME) != 0 ? Kind.OWN_LIFETIME : Kind.BY_RULE;
      times =
          new EntryTimes(
              (Records.flags(record) & Records.HIDDEN) != 0 ? Kind.STALE : live,
              timeline.toEngine(Records.expiry(record)),
              timeline.toEngine(in.getLong(TIMES)),
              timeline.toEngine(in.getLong(TIMES + Long.BYTES)),
              timeline.toEngine(in.getLong(TIMES + 2 * Long.BYTES)),
              record[FAILURES]);
    }
    long leftHeap = timeline.toEngine(in.getLong(LEFT_HEAP));
    return leftHeap < 0 ? heap.withinRules(times, leftHeap) : times;
  }

  private static long instanceNumber(byte[] record) {
    return ByteBuffer.wrap(record).getLong(keyOffset(record[FLAGS]) - Long.BYTES);
  }

  private static int keyOffset(int flags) {
    return TIMES
        + ((flags & HAS_TIMES) != 0 ? TIMES_BYTES : 0)
        + ((flags & HAS_INSTANCE) != 0 ? Long.BYTES : 0);
  }
}
