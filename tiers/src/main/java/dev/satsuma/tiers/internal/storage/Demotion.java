package dev.satsuma.tiers.internal.storage;

import java.io.IOException;

/** Moves the records that one log evicts to a lower one, and passes on those that it cannot. */
record Demotion(Index index, RegionLog lower, RegionLog.Outlet exit) implements RegionLog.Outlet {
  @Override
  public boolean hasExpired(long expiry) {
    return exit.hasExpired(expiry);
  }

  @Override
  public void evict(byte[] header, long location, RegionLog.Source record) throws IOException {
    if (hasExpired(Records.expiry(header))
        || !lower.append(record.read(), to -> index.move(Records.hash(header), location, to))) {
      exit.evict(header, location, record);
    }
  }

  @Override
  public void lose(long hash, long location) {
    exit.lose(hash, location);
  }
}
