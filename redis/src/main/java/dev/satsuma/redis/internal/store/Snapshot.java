package dev.satsuma.redis.internal.store;

import dev.satsuma.redis.internal.format.EntryFormat.Header;

/**
 * An entry as one reply showed it. Its times are counted on the local ticker from the moment when
 * the request left, so it runs out no later than the entry and needs no agreement of clocks.
 *
 * @param askedAt the ticker's nanoseconds before the request was sent
 * @param serverTime the server's milliseconds when it answered; not asked for where reads neither
 *     move deadlines nor refresh
 * @param ttl the milliseconds then left, or {@link TtlPolicy#FOREVER}
 */
record Snapshot<V>(V value, Header header, long askedAt, long serverTime, long ttl) {
  boolean isEternal() {
    return ttl == TtlPolicy.FOREVER;
  }

  boolean isOver(long now) {
    // Redis rounds its clock down, so up to a millisecond of the TTL had gone already.
    return !isEternal() && elapsed(now) + 1 >= ttl;
  }

  long elapsed(long now) {
    return (now - askedAt) / 1_000_000;
  }

  /** Returns the milliseconds since the value was written. */
  long age(long now) {
    return serverTime - header.written() / 1000 + elapsed(now);
  }
}
