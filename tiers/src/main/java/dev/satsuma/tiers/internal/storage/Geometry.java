package dev.satsuma.tiers.internal.storage;

/** How a tier's bytes are divided into regions. */
record Geometry(int regionSize, int regionCount) {
  /** One region is always free and one half empty, so fewer would waste much of the tier. */
  static final int LEAST_REGIONS = 8;

  static final int LARGEST_REGION = 16 << 20;

  /** Prefers 64 regions. A small tier has as few as 16, so that large entries still fit in one. */
  static Geometry of(long bytes) {
    long size = Math.max(bytes / 64, Math.min(bytes / 16, 1 << 20));
    return of(bytes, (int) Math.min(size, LARGEST_REGION) & -8);
  }

  static Geometry of(long bytes, int regionSize) {
    return new Geometry(regionSize, (int) Math.min(bytes / regionSize, Locations.MAX_REGIONS));
  }

  long bytes() {
    return (long) regionSize * regionCount;
  }
}
