package dev.satsuma.tiers.internal.storage;

import dev.satsuma.cache.RemovalCause;
import java.io.IOException;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The way out of the lowest log. No listener may run under a log's lock, yet it must hear of an
 * eviction before the key's next change. So a record that one wants is moved to the heap and stays
 * in the index, until the owner has removed it in order with the key's other operations.
 */
final class Departures implements RegionLog.Outlet {
  private final Index index;
  private final RecordStore.Owner owner;
  private final AtomicLong numbers = new AtomicLong();
  private final Map<Long, StoredRecord> waiting = new ConcurrentHashMap<>();
  private final Queue<Long> order = new ConcurrentLinkedQueue<>();
  private volatile boolean stopped;

  Departures(Index index, RecordStore.Owner owner) {
    this.index = index;
    this.owner = owner;
  }

  @Override
  public boolean hasExpired(long expiry) {
    return expiry != Records.NEVER && owner.hasExpired(expiry);
  }

  @Override
  public void evict(byte[] header, long location, RegionLog.Source record) throws IOException {
    long hash = Records.hash(header);
    RemovalCause cause =
        hasExpired(Records.expiry(header)) ? RemovalCause.EXPIRED : RemovalCause.SIZE;
    if (!stopped && !Locations.hasFlag(location, Records.HIDDEN) && owner.wants(cause)) {
      byte[] bytes = record.read();
      long to = Locations.of(Locations.DEPARTING, numbers.incrementAndGet(), bytes);
      waiting.put(to, StoredRecord.of(bytes, to, 0));
      if (index.move(hash, location, to)) {
        order.add(to);
      } else {
        forget(to);
      }
    } else if (index.remove(hash, location)) {
      count(location, cause);
    }
  }

  @Override
  public void lose(long hash, long location) {
    if (index.remove(hash, location)) {
      count(location, RemovalCause.SIZE);
    }
  }

  void count(long location, RemovalCause cause) {
    if (!Locations.hasFlag(location, Records.HIDDEN)) {
      owner.countEviction(cause);
    }
  }

  @Nullable StoredRecord read(long location) {
    return waiting.get(location);
  }

  @Nullable StoredRecord next() {
    for (Long location; (location = order.poll()) != null; ) {
      StoredRecord record = waiting.get(location);
      if (record != null) {
        return record;
      }
    }
    return null;
  }

  void forget(long location) {
    waiting.remove(location);
  }

  /** Keeps no more records, since a cache that is closing tells no listener. */
  void stop() {
    stopped = true;
  }
}
