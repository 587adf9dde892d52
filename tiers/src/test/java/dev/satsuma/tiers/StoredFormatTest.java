package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/** Format 1, on bytes that must never be changed: every later release has to open them. */
class StoredFormatTest extends TieredFixture {
  private static final String NAME = "cache-57b53f68284d4864905e9f7087845e0d";
  private static final int VERSION = 12;
  private static final int REGIONS = 24;
  private static final UUID ID = new UUID(1, 2);

  private SatsumaCache<Object, Object> openSmall() {
    SatsumaConfiguration<Object, Object> configuration = persistent();
    return open(configuration.setDisk("64kB").setMaximumSize(0));
  }

  private void write() {
    try (var cache = openSmall()) {
      cache.put("text", "outdated");
      cache.put("text", "é");
      cache.put("removed", "gone");
      cache.remove("removed");
      cache.put(1, 2L);
      cache.put(3L, new byte[] {4, 5});
      cache.put(ID, ID);
      cache.put("hour", 6, Duration.ofHours(1));
    }
  }

  private static byte[] fixed(String suffix) throws IOException {
    try (InputStream in =
        StoredFormatTest.class.getResourceAsStream("format-1" + suffix + ".hex")) {
      String text = new String(in.readAllBytes(), StandardCharsets.US_ASCII);
      return HexFormat.of().parseHex(text.replaceAll("\\s", ""));
    }
  }

  private static int checksum(byte[] bytes, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from + 4, to - from - 4);
    return (int) crc.getValue();
  }

  /** Lays out the fixed files as if they had been closed so long ago, with a further change. */
  private void install(Duration ago, Consumer<ByteBuffer> change) throws IOException {
    install("", ago, change);
  }

  private void install(String set, Duration ago, Consumer<ByteBuffer> change) throws IOException {
    ByteBuffer manifest = ByteBuffer.wrap(fixed(set + ".manifest"));
    int wallClock = REGIONS + 4 + 20 * manifest.getInt(REGIONS) + 4 + 8;
    manifest.putLong(wallClock, ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now().minus(ago)));
    manifest.putLong(wallClock + 8, ticker.read());
    change.accept(manifest);
    manifest.putInt(0, checksum(manifest.array(), 0, manifest.limit()));
    Path folder = Files.createDirectories(directory.resolve("satsuma-tiers"));
    Files.write(folder.resolve(NAME + ".manifest"), manifest.array());
    Files.write(folder.resolve(NAME + ".data"), fixed(set + ".data"));
  }

  @Test
  void theFixedFilesOpenWhole() throws IOException {
    install(Duration.ofMinutes(30), manifest -> {});
    var cache = openSmall();

    assertThat(cache.getAll(contents(cache).keySet()))
        .usingRecursiveComparison()
        .isEqualTo(Map.of("text", "é", 1, 2L, 3L, new byte[] {4, 5}, ID, ID, "hour", 6));
    ticker.advance(Duration.ofMinutes(30));
    assertThat(cache.get("hour")).isNull();
    assertThat(warnings()).isEmpty();
  }

  /** These have two regions, instance numbers, a stale value, and a key that is hashed anew. */
  @Test
  void theFixedFilesOfACacheThatStoresByReferenceOpenWhole() throws IOException {
    install("-references", Duration.ofMinutes(30), manifest -> {});
    var configuration = persistent().setDisk("16kB").setExpireAfterWrite(Duration.ofHours(1));
    configuration.setStaleIfError(Duration.ofHours(1)).setStoreByValue(false);
    var cache = open(configuration);

    assertThat(contents(cache))
        .hasSize(9)
        .containsEntry(0, "value 0")
        .containsEntry(7, "value 7")
        .containsEntry(DayOfWeek.MONDAY, List.of(1, "a"));
    assertThat(warnings()).isEmpty();
    Callable<Object> failing =
        () -> {
          throw new IOException("The source is down");
        };
    assertThat(cache.get("stale", failing)).isEqualTo("old");
    ticker.advance(Duration.ofMinutes(30));
    assertThat(cache).isEmpty();
  }

  @Test
  void theSameEntriesAreWrittenAsTheSameBytesButForTheirSalts() throws IOException {
    write();

    byte[] manifest = Files.readAllBytes(file(NAME + ".manifest"));
    assertThat(unsalted(Files.readAllBytes(file(NAME + ".data")), manifest))
        .isEqualTo(unsalted(fixed(".data"), fixed(".manifest")));
    assertThat(withoutSaltsAndClocks(manifest))
        .isEqualTo(withoutSaltsAndClocks(fixed(".manifest")));
  }

  /** Checks each checksum as the manual describes it, and blanks it. There is one region. */
  private static byte[] unsalted(byte[] data, byte[] manifest) {
    ByteBuffer header = ByteBuffer.wrap(manifest);
    ByteBuffer bytes = ByteBuffer.wrap(data);
    for (int start = 0, end; start < data.length; start = end) {
      boolean isRecord = start < header.getInt(REGIONS + 12);
      end = start + (isRecord ? bytes.getInt(start + 4) & 0xFF_FFFF : 24);
      int salt = header.getInt(isRecord ? REGIONS + 8 : REGIONS - 4);
      assertThat(bytes.getInt(start)).isEqualTo(checksum(data, start, end) ^ salt);
      bytes.putInt(start, 0);
    }
    return data;
  }

  private static byte[] withoutSaltsAndClocks(byte[] manifest) {
    ByteBuffer.wrap(manifest).putInt(0, 0).putInt(REGIONS - 4, 0).putInt(REGIONS + 8, 0);
    Arrays.fill(manifest, REGIONS + 36, REGIONS + 52, (byte) 0);
    return manifest;
  }

  @Test
  void aWallClockThatWasSetBackEndsTheEntriesWithLifetimes() throws IOException {
    install(Duration.ofDays(-1), manifest -> {});

    assertThat(contents(openSmall())).containsOnlyKeys("text", 1, 3L, ID);
  }

  @Test
  void aLaterFormatIsNotRead() throws IOException {
    install(Duration.ZERO, manifest -> manifest.putInt(VERSION, 2));

    assertThat(openSmall()).isEmpty();
    assertThat(warnings()).singleElement().asString().contains("format 2", "reads format 1");
  }
}
