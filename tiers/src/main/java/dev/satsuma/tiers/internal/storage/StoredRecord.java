package dev.satsuma.tiers.internal.storage;

/** A record that has been read, and the place from which it came. */
@SuppressWarnings("ArrayRecordComponent") // It is neither compared nor changed.
public record StoredRecord(byte[] bytes, Place place) {
  /**
   * Names a record until its region is reused.
   *
   * @param expiry the second in which the record expires
   */
  public record Place(long hash, long location, int generation, int expiry) {}

  static StoredRecord of(byte[] bytes, long location, int generation) {
    int expiry = Index.second(Records.expiry(bytes));
    return new StoredRecord(bytes, new Place(Records.hash(bytes), location, generation, expiry));
  }
}
