package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import javax.cache.Cache;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RestartTest extends TieredFixture {
  /** Its hash code is another in each run, as that of an enum is. */
  record Unstable(int number) implements Serializable {
    static int run;

    @Override
    public int hashCode() {
      return number + 1000 * run;
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DISK", "BOTH"})
  void everyTierIsSavedAndNothingThatWasRemovedOrReplacedComesBack(Layout layout) {
    SatsumaConfiguration<Integer, String> configuration = tiered(layout, 1 << 20);
    configuration.setDiskPersistent(true);
    Map<Integer, String> expected = new HashMap<>();
    for (int run = 0; run < 4; run++) {
      try (SatsumaCache<Integer, String> cache = open(configuration)) {
        assertThat(contents(cache)).isEqualTo(expected);
        for (int key = run; key < 3000; key += run + 1) {
          if ((key + run) % 3 == 0) {
            assertThat(cache.remove(key)).isEqualTo(expected.remove(key) != null);
          } else {
            cache.put(key, "run " + run);
            expected.put(key, "run " + run);
          }
        }
      }
    }
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aClearLastsAndADestroyLeavesNoBytes() {
    try (var cache = open(persistent())) {
      cache.putAll(Map.of(1, 1, 2, 2, 3, 3));
      cache.clear();
      cache.put(4, 4);
    }
    assertThat(contents(open(persistent()))).isEqualTo(Map.of(4, 4));

    manager.destroyCache("cache");
    assertThat(diskUse()).isZero();
    assertThat(open(persistent())).isEmpty();
  }

  @Test
  void aRunWithoutPersistenceEndsWhatWasSaved() {
    try (var cache = open(persistent())) {
      cache.put("key", "outdated");
    }
    try (var cache = open(persistent().setDiskPersistent(false))) {
      assertThat(cache).isEmpty();
      cache.putAll(Map.of(1, 1, 2, 2, 3, 3));
    }

    assertThat(diskUse()).isZero();
    assertThat(open(persistent())).isEmpty();
  }

  @Test
  void lifetimesRunOnWhileTheCacheIsClosed() {
    try (var cache = open(persistent().setExpireAfterWrite(Duration.ofHours(3)))) {
      cache.put("old", 1);
      ticker.advance(Duration.ofHours(2));
      cache.put("new", 2);
      cache.put("own", 3, Duration.ofHours(10));
    }
    ticker.advance(Duration.ofHours(2));

    try (var cache = open(persistent().setExpireAfterWrite(Duration.ofHours(3)))) {
      assertThat(contents(cache)).containsOnlyKeys("new", "own");
    }
    var cache = open(persistent());
    ticker.advance(Duration.ofHours(1));
    assertThat(contents(cache)).containsOnlyKeys("own");
  }

  @Test
  void onTheSystemClockDowntimeIsTheWallClocks() {
    try (var cache = open(persistent().setTickerFactory(null))) {
      cache.put("long", 1, Duration.ofHours(1));
      cache.put("short", 2, Duration.ofMillis(100));
    }
    long closed = System.nanoTime();
    Await.until("the lifetime has passed", () -> System.nanoTime() - closed > 110_000_000);

    assertThat(contents(open(persistent().setTickerFactory(null)))).containsOnlyKeys("long");
  }

  @Test
  void aShorterLifetimeInTheSettingsAppliesToWhatWasSaved() {
    try (var cache = open(persistent())) {
      cache.put("key", "eternal");
    }
    var cache = open(persistent().setExpireAfterWrite(Duration.ofHours(1)));
    assertThat(cache.get("key")).isEqualTo("eternal");

    ticker.advance(Duration.ofHours(1));
    assertThat(cache.get("key")).isNull();
  }

  @Test
  void aCleanUpRemovesWhatALifetimeThatIsNewInTheSettingsHasEnded() {
    try (var cache = open(persistent())) {
      cache.put("by rule", 1);
      cache.put("own", 2, Duration.ofHours(1));
    }
    try (var cache = open(persistent().setExpireAfterWrite(Duration.ofMinutes(5)))) {
      ticker.advance(Duration.ofMinutes(6));
      cache.cleanUp();
      assertThat(cache.size()).isEqualTo(1);
    }

    assertThat(contents(open(persistent()))).containsOnlyKeys("own");
  }

  @Test
  void aColdStartDoesNotUseUpTheWarningOfAFailingDisk() throws IOException {
    open(persistent()).close();
    Files.delete(file(".manifest"));
    var cache = open(persistent());
    for (int key = 0; key < 200; key++) {
      cache.put(key, new byte[1000]);
    }
    Files.write(file(".data"), new byte[0]);

    assertThat(cache.get(0)).isNull();
    assertThat(warnings())
        .satisfiesExactly(
            first -> assertThat(first).contains("starts empty"),
            second -> assertThat(second).contains("has lost entries"));
  }

  @Test
  void keysWhoseHashCodesChangeAreStillFoundAndStillEvicted() {
    try (var cache = open(persistent())) {
      for (int i = 0; i < 100; i++) {
        cache.put(new Unstable(i), i);
      }
    }
    Unstable.run++;
    var cache = open(persistent());
    assertThat(cache.remove(new Unstable(7))).isTrue();
    for (int i = 0; i < 3000; i++) {
      cache.put(i % 10, new byte[1000]);
    }

    assertThat(contents(cache)).hasSize(109).containsEntry(new Unstable(8), 8);
    assertThat(warnings()).isEmpty();
  }

  @Test
  void aLargerDiskKeepsEveryEntryAndASmallerOneWhatFits() {
    try (var cache = open(persistent())) {
      for (int key = 0; key < 800; key++) {
        cache.put(key, key + " ".repeat(1000));
      }
    }
    try (var cache = open(persistent().setDisk("2MB"))) {
      assertThat(cache).hasSize(800);
    }
    try (var cache = open(persistent().setDisk("600kB"))) {
      assertThat(contents(cache))
          .hasSizeBetween(400, 600)
          .allSatisfy((key, value) -> assertThat(value).isEqualTo(key + " ".repeat(1000)));
      for (int key = 0; key < 800; key++) {
        cache.put(key, new byte[1000]);
      }
    }
    assertThat(diskUse()).isLessThanOrEqualTo(600 << 10);
  }

  @Test
  void anEntryThatIsBeingChangedDuringTheCloseIsNotSaved() {
    var cache = open(persistent());
    cache.putAll(Map.of("busy", "outdated", "idle", "kept"));
    CountDownLatch claimed = new CountDownLatch(1);
    CountDownLatch closed = new CountDownLatch(1);
    Task<Object> change =
        Task.start(
            () ->
                cache.invoke(
                    "busy",
                    (entry, arguments) -> {
                      entry.setValue("new");
                      claimed.countDown();
                      Await.open(closed);
                      return null;
                    }));
    Await.open(claimed);

    cache.close();
    closed.countDown();
    Await.until("the change is over", change::isDone);
    assertThat(contents(open(persistent()))).isEqualTo(Map.of("idle", "kept"));
  }

  @Test
  void aCompatibleChangeOfAClassKeepsItsEntries(@TempDir Path classes) throws Exception {
    save(classes, "static final long serialVersionUID = 1; String title = \"Emma\";");

    try (var loader =
        compile(classes, "static final long serialVersionUID = 1; int added; String title;")) {
      assertThat(openWith(loader).get(0)).hasToString("Emma");
    }
    assertThat(warnings()).isEmpty();
  }

  @Test
  void anIncompatibleOrMissingClassCostsMissesAndOneWarning(@TempDir Path classes)
      throws Exception {
    save(classes, "static final long serialVersionUID = 1; String title = \"Emma\";");

    try (var loader =
            compile(classes, "static final long serialVersionUID = 2; String title = \"Kim\";");
        var cache = openWith(loader)) {
      assertThat(cache.get(0)).isNull();
      assertThat(cache.putIfAbsent(1, book(loader))).isTrue();
      demoteAll(extras(cache));
      assertThat(cache.get(1)).hasToString("Kim");
    }
    assertThat(warnings()).singleElement().asString().contains("Book", "serialVersionUID");
    assertThat(contents(open(persistent()))).isEqualTo(Map.of("other", "kept"));
    assertThat(warnings()).hasSize(2).last().asString().contains("no class Book");
  }

  private void save(Path classes, String fields) throws Exception {
    try (var loader = compile(classes, fields);
        var cache = openWith(loader)) {
      for (int key = 0; key < 5; key++) {
        cache.put(key, book(loader));
      }
      cache.put("other", "kept");
    }
  }

  private Cache<Object, Object> openWith(ClassLoader loader) {
    return provider
        .getCacheManager(URI.create("urn:own"), loader)
        .createCache("cache", persistent());
  }

  private static Object book(ClassLoader loader) throws ReflectiveOperationException {
    return loader.loadClass("Book").getConstructor().newInstance();
  }

  private static URLClassLoader compile(Path parent, String fields) throws IOException {
    Path folder = Files.createTempDirectory(parent, "version");
    String text =
        "public class Book implements java.io.Serializable { %s public String toString() { return title; } }";
    Path source = Files.writeString(folder.resolve("Book.java"), text.formatted(fields));
    int result =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, "-proc:none", "-cp", folder.toString(), source.toString());
    assertThat(result).isZero();
    return new URLClassLoader(new URL[] {folder.toUri().toURL()});
  }
}
