package dev.satsuma.tiers.internal.storage;

import static java.util.Objects.requireNonNull;

import dev.satsuma.tiers.internal.storage.Manifest.SavedRegion;
import dev.satsuma.tiers.internal.storage.SlotTable.Slot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The life of a disk tier's files: what is taken over at open, and what is left at close. */
final class Disk {
  private final Path data;
  private final @Nullable CacheFiles files;
  private final FileMedium medium;
  private final Geometry geometry;
  private final @Nullable Manifest manifest;
  private final Warnings warnings;

  private Disk(
      Path data,
      @Nullable CacheFiles files,
      Geometry geometry,
      @Nullable Manifest manifest,
      Warnings warnings)
      throws IOException {
    this.data = data;
    this.files = files;
    this.geometry = geometry;
    this.manifest = manifest;
    this.warnings = warnings;
    this.medium = new FileMedium(data, geometry.regionSize());
  }

  static Disk open(StorageOptions options, Warnings warnings) throws IOException {
    Path directory = options.directory();
    if (directory == null) {
      return temporary(options, warnings);
    }
    CacheFiles files = CacheFiles.acquire(directory, options);
    try {
      long bytes = options.persistent() ? bytesForRegions(options) : options.disk();
      Manifest manifest = options.persistent() ? usableManifest(files, options, warnings) : null;
      if (manifest == null) {
        files.deleteAll();
      } else {
        files.deleteManifest();
      }
      PrivateFiles.ensureFile(files.data());
      Geometry geometry =
          manifest == null ? Geometry.of(bytes) : Geometry.of(bytes, manifest.regionSize());
      return new Disk(files.data(), files, geometry, manifest, warnings);
    } catch (IOException | RuntimeException e) {
      files.release();
      throw e;
    }
  }

  /** The file loses its name at once where that is possible, so that no crash leaves it behind. */
  private static Disk temporary(StorageOptions options, Warnings warnings) throws IOException {
    Path data = Files.createTempFile("satsuma-", ".data");
    try {
      return new Disk(data, null, Geometry.of(options.disk()), null, warnings);
    } finally {
      boolean unused = data.toFile().delete();
    }
  }

  /** The manifest counts towards the bound, with as many regions as a manifest may bring. */
  private static long bytesForRegions(StorageOptions options) {
    return options.disk() - Manifest.length(mostRegions(options.disk()), options.attachmentLimit());
  }

  private static int mostRegions(long bytes) {
    return (int) Math.min(Locations.MAX_REGIONS, Math.max(32, bytes >> 16));
  }

  /** A cache whose bound has changed keeps the size of its regions, as long as that suits it. */
  private static @Nullable Manifest usableManifest(
      CacheFiles files, StorageOptions options, Warnings warnings) {
    long bytes = bytesForRegions(options);
    try {
      Manifest manifest = files.readManifest();
      if (manifest != null) {
        long regions = bytes / manifest.regionSize();
        if (regions < Geometry.LEAST_REGIONS
            || Math.min(regions, Locations.MAX_REGIONS) > mostRegions(options.disk())
            || manifest.attachment().length > options.attachmentLimit()) {
          throw new IOException("its disk setting has changed too much for its files to be kept");
        }
      }
      return manifest;
    } catch (IOException e) {
      warnings.once(Warnings.Kind.COLD_START, "starts empty: " + e.getMessage(), null);
      return null;
    }
  }

  Medium medium() {
    return medium;
  }

  Geometry geometry() {
    return geometry;
  }

  byte @Nullable [] attachment() {
    return manifest == null ? null : manifest.attachment();
  }

  /** Gives the log and the index what was saved, as far as it is intact and within the bound. */
  void restore(RegionLog log, Index index, RecordStore.Hasher hasher) throws IOException {
    if (manifest == null) {
      return;
    }
    log.resume(manifest.regions());
    index.expect(manifest.regions().stream().mapToLong(SavedRegion::slots).sum());
    long end = Math.min(medium.length(), geometry.bytes());
    SavedIndex.read(
        manifest,
        medium,
        warnings,
        slot -> {
          long location = slot.location();
          long start = medium.position(Locations.region(location), Locations.offset(location));
          if (start + Locations.length(location) <= end) {
            restore(slot, log, index, hasher);
          } else if (start < geometry.bytes()) {
            warnings.once(Warnings.Kind.DISK, "has lost entries: " + data + " is cut short", null);
          }
        });
    medium.truncate(geometry.bytes());
  }

  private void restore(Slot slot, RegionLog log, Index index, RecordStore.Hasher hasher) {
    long location = slot.location();
    if (!Locations.hasFlag(location, Records.UNSTABLE_HASH)) {
      index.add(slot.hash(), location, slot.expiry());
      return;
    }
    try {
      StoredRecord record = log.read(location, log.region(location).generation());
      Long hash = record == null ? null : hasher.hash(record.bytes());
      if (record != null && hash != null) {
        if (hash != slot.hash()) {
          Records.setHash(record.bytes(), hash);
          Records.seal(record.bytes(), record.place().generation());
          medium.write(Locations.region(location), Locations.offset(location), record.bytes());
        }
        index.add(hash, location, slot.expiry());
      }
    } catch (IOException e) {
      warnings.diskFailed(e);
    }
  }

  /** Saves the index and the manifest, and returns whether the next open will find them. */
  boolean save(List<Region> regions, Index index, byte[] attachment) {
    try {
      int salt = ThreadLocalRandom.current().nextInt();
      List<SavedRegion> saved = SavedIndex.write(index, regions, medium, salt);
      medium.force();
      requireNonNull(files)
          .writeManifest(new Manifest(geometry.regionSize(), salt, saved, attachment));
      return true;
    } catch (IOException e) {
      warnings.diskFailed(e);
      return false;
    }
  }

  /** Deletes the files. The medium has been closed. */
  void delete() {
    try {
      if (files == null) {
        Files.deleteIfExists(data);
      } else {
        files.deleteAll();
      }
    } catch (IOException e) {
      warnings.once(Warnings.Kind.DISK, "could not delete " + data, e);
    }
  }

  void release() {
    if (files != null) {
      files.release();
    }
  }
}
