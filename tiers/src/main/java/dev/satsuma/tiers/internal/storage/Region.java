package dev.satsuma.tiers.internal.storage;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;

/** A part of a log that is filled from its start and reclaimed whole. */
final class Region {
  final int number;

  /** The bytes of the records that the index names, with the room that their slots need. */
  final AtomicInteger liveBytes = new AtomicInteger();

  /** The bytes written. Like {@link #records}, it is guarded by the log's lock. */
  int filled;

  int records;

  /** Tells this use of the region from its others, and salts the checksums. */
  private volatile int generation = ThreadLocalRandom.current().nextInt();

  private volatile boolean retired = true;

  Region(int number) {
    this.number = number;
  }

  int generation() {
    return generation;
  }

  /** Returns whether a record that was written in this generation may be indexed again. */
  boolean accepts(int seen) {
    return !retired && generation == seen;
  }

  /** Begins a new generation, before any byte of the last is overwritten. */
  void reuse() {
    resume(generation + 1, 0, 0);
  }

  void resume(int savedGeneration, int savedFilled, int savedRecords) {
    generation = savedGeneration;
    filled = savedFilled;
    records = savedRecords;
    retired = false;
  }

  /** Accepts no more records. Those that it has stay readable until it is reused. */
  void retire() {
    retired = true;
  }
}
