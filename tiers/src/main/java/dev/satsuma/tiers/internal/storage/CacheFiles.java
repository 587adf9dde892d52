package dev.satsuma.tiers.internal.storage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The files of one cache, in a directory of our own under the user's. It touches no others. */
final class CacheFiles {
  private static final String SUBDIRECTORY = "satsuma-tiers";
  private static final int READABLE_PART = 48;
  private static final int LARGEST_MANIFEST = 8 << 20;

  private final Path directory;
  private final String stem;

  private CacheFiles(Path directory, String stem) {
    this.directory = directory;
    this.stem = stem;
  }

  /**
   * Takes a cache's files for this process, until {@link #release}. A cache that does not persist
   * gets numbered files if another manager's cache has its name.
   *
   * @throws IOException if they are in use, or the directory cannot be made
   */
  static CacheFiles acquire(Path root, StorageOptions options) throws IOException {
    if (!Files.isDirectory(root)) {
      Files.createDirectories(root);
    }
    Path directory = root.toRealPath().resolve(SUBDIRECTORY);
    PrivateFiles.ensureDirectory(directory);
    String own = stem(options.cacheName());
    String stem = own;
    for (int namesake = 1; !DirectoryLock.tryAcquire(directory, stem); namesake++) {
      if (options.persistent()) {
        throw new IOException("another manager has a cache of this name open there");
      }
      stem = own + '-' + namesake;
    }
    return new CacheFiles(directory, stem);
  }

  /** The digest keeps names apart, also where the file system ignores case. The rest is a hint. */
  static String stem(String cacheName) {
    ByteBuffer chars = ByteBuffer.allocate(2 * cacheName.length());
    chars.asCharBuffer().put(cacheName);
    String hint = cacheName.substring(0, Math.min(cacheName.length(), READABLE_PART));
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(chars.array());
      return hint.replaceAll("[^A-Za-z0-9]", "_") + '-' + HexFormat.of().formatHex(digest, 0, 16);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java has SHA-256", e);
    }
  }

  Path data() {
    return directory.resolve(stem + ".data");
  }

  private Path manifest() {
    return directory.resolve(stem + ".manifest");
  }

  private Path draft() {
    return directory.resolve(stem + ".draft");
  }

  /** Returns the manifest, or null if there is neither that nor any data. */
  @Nullable Manifest readManifest() throws IOException {
    if (Files.isRegularFile(manifest(), NOFOLLOW_LINKS)) {
      if (Files.size(manifest()) > LARGEST_MANIFEST) {
        throw new IOException("its manifest is damaged");
      }
      return Manifest.parse(Files.readAllBytes(manifest()));
    } else if (Files.exists(data(), NOFOLLOW_LINKS)) {
      throw new IOException("it was not closed when it last ran, so its entries may be outdated");
    }
    return null;
  }

  /** Returns only when no crash can bring the manifest back. The cache may change from then on. */
  void deleteManifest() throws IOException {
    Files.deleteIfExists(draft());
    Files.deleteIfExists(manifest());
    PrivateFiles.force(directory);
  }

  /** The manifest appears whole or not at all. The data must be on the device already. */
  void writeManifest(Manifest contents) throws IOException {
    PrivateFiles.ensureFile(draft());
    try (FileOutputStream out = new FileOutputStream(draft().toFile())) {
      out.write(contents.toBytes());
      out.getFD().sync();
    }
    Files.move(draft(), manifest(), StandardCopyOption.ATOMIC_MOVE);
    PrivateFiles.force(directory);
  }

  void deleteAll() throws IOException {
    deleteManifest();
    Files.deleteIfExists(data());
  }

  void release() {
    DirectoryLock.release(directory, stem);
  }
}
