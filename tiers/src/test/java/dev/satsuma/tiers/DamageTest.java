package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Damaged files cost entries and one warning, and never bring back a wrong or outdated value. */
class DamageTest extends TieredFixture {
  private static final int KEYS = 60;

  private final Map<Integer, String> latest = new HashMap<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private Path dataFile;
  private Path manifestFile;
  private byte[] data;
  private byte[] manifest;

  private SatsumaConfiguration<Integer, String> small() {
    return this.<Integer, String>persistent().setDisk("32kB");
  }

  /** Leaves each key with outdated records of the same length as its latest, if it has one. */
  @BeforeEach
  void saveACache() throws IOException {
    try (var cache = open(small())) {
      overwrite(cache, 'a', 'b', 'c');
      for (int key = 0; key < KEYS; key += 3) {
        cache.remove(key);
        latest.remove(key);
      }
    }
    dataFile = file(".data");
    manifestFile = file(".manifest");
    data = Files.readAllBytes(dataFile);
    manifest = Files.readAllBytes(manifestFile);
  }

  private void overwrite(SatsumaCache<Integer, String> cache, char... versions) {
    for (char version : versions) {
      for (int key = 0; key < KEYS; key++) {
        latest.put(key, version + ":" + key);
        cache.put(key, version + ":" + key);
      }
    }
  }

  /** Opens the cache on these files, checks what it returns, and says how many entries it has. */
  private int survivors(byte[] withData, byte[] withManifest) throws IOException {
    Files.write(dataFile, withData);
    Files.write(manifestFile, withManifest);
    int warnings = warnings().size();
    SatsumaCache<Integer, String> cache = open(small());
    int found = check(cache);
    for (int i = 0; i < 600; i++) {
      cache.put(KEYS + i % 5, "enough to reclaim each region");
    }
    assertThat(check(cache)).isEqualTo(found);
    manager.destroyCache("cache");
    assertThat(warnings().size() - warnings).isBetween(found < latest.size() ? 1 : 0, 1);
    return found;
  }

  private int check(SatsumaCache<Integer, String> cache) {
    int found = 0;
    for (int key = 0; key < KEYS; key++) {
      String value = cache.get(key);
      if (value != null) {
        assertThat(value).isEqualTo(latest.get(key));
        found++;
      }
    }
    return found;
  }

  private static byte[] flipped(byte[] bytes, int index, int bit) {
    byte[] copy = bytes.clone();
    copy[index] = (byte) (copy[index] ^ 1 << bit);
    return copy;
  }

  @Test
  void aFlippedBitInTheDataCostsAtMostItsEntry() throws IOException {
    assertThat(survivors(data, manifest)).isEqualTo(latest.size());
    int losses = 0;
    for (int index = 0; index < data.length; index += 1 + random.nextInt(200)) {
      int lost = latest.size() - survivors(flipped(data, index, random.nextInt(8)), manifest);
      assertThat(lost).isBetween(0, 1);
      losses += lost;
    }
    assertThat(losses).isPositive();
  }

  @Test
  void aTruncatedDataFileKeepsWhatIsBeforeTheCut() throws IOException {
    for (int length = 0; length < data.length; length += 1 + random.nextInt(1000)) {
      survivors(Arrays.copyOf(data, length), manifest);
    }
    assertThat(survivors(Arrays.copyOf(data, data.length - 1), manifest)).isPositive();
  }

  @Test
  void aDamagedManifestMeansAnEmptyCache() throws IOException {
    for (int index = 0; index < manifest.length; index += 1 + random.nextInt(12)) {
      assertThat(survivors(data, flipped(manifest, index, random.nextInt(8)))).isZero();
      assertThat(survivors(data, Arrays.copyOf(manifest, index))).isZero();
    }
  }

  @Test
  void writesThatTheDiskLostDoNotUncoverOlderValues() throws IOException {
    try (var cache = open(small())) {
      overwrite(cache, "defghijklmnop".toCharArray());
    }

    assertThat(survivors(data, Files.readAllBytes(manifestFile))).isZero();
  }

  @Test
  void damageWhileTheCacheIsOpenCostsMissesAndItGoesOn() throws IOException {
    SatsumaCache<Integer, String> cache = open(small());
    try (var file = new RandomAccessFile(dataFile.toFile(), "rw")) {
      file.setLength(data.length / 2);
    }
    assertThat(check(cache)).isLessThan(latest.size());

    overwrite(cache, "defghijklmnop".toCharArray());
    assertThat(check(cache)).isEqualTo(KEYS);
    assertThat(warnings()).singleElement().asString().contains("\"cache\"", "disk");
  }
}
