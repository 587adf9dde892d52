package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class FilesTest extends TieredFixture {
  @Test
  void aCachesNameStaysTextInAPath() {
    List<String> names =
        List.of(
            "../up",
            "/root",
            "a",
            "A",
            "a/",
            "a_",
            "",
            ".",
            "nul\0",
            "\ud800",
            "\ud801",
            "x".repeat(999));
    for (String name : names) {
      try (var cache = manager.createCache(name, persistent())) {
        cache.put("name", name);
      }
    }

    assertThat(files())
        .allMatch(file -> file.getParent().equals(directory.resolve("satsuma-tiers")));
    for (String name : names) {
      assertThat(contents(manager.createCache(name, persistent()))).isEqualTo(Map.of("name", name));
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void filesAreTheOwnersAlone() throws IOException {
    Path own = Files.createDirectory(directory.resolve("satsuma-tiers"));
    Files.setPosixFilePermissions(own, PosixFilePermissions.fromString("rwxrwxrwx"));
    open(persistent()).close();

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(own)))
        .isEqualTo("rwx------");
    assertThat(files()).hasSize(4);
    for (Path file : files()) {
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("rw-------");
    }
  }

  @Test
  void otherFilesAreLeftUntouched() throws IOException {
    List<String> others =
        List.of(
            ".lock",
            "cache.data",
            "file/cache_1/ehcache-disk-store.data",
            "satsuma-tiers/notes.data");
    for (String name : others) {
      Files.createDirectories(directory.resolve(name).getParent());
      Files.writeString(directory.resolve(name), name);
    }
    open(persistent()).close();
    open(persistent().setDiskPersistent(false));
    manager.destroyCache("cache");

    others.forEach(name -> assertThat(directory.resolve(name)).hasContent(name));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aLinkInPlaceOfOurFileIsNotFollowed() throws IOException {
    open(persistent()).close();
    Path data = file(".data");
    Path precious = Files.writeString(directory.resolve("precious"), "kept");
    Files.delete(data);
    Files.createSymbolicLink(data, precious);

    assertThatThrownBy(() -> open(persistent())).hasMessageContaining("is not a regular file");
    open(persistent()).putAll(Map.of(1, 1, 2, 2, 3, 3));
    manager.close();
    assertThat(precious).hasContent("kept");
  }

  @Test
  void twoManagersShareADirectoryButNotAPersistentCache() {
    open(persistent()).put("key", "first");
    CacheManager second = provider.getCacheManager(URI.create("urn:second"), null);
    second.createCache("other", persistent());

    assertThatThrownBy(() -> second.createCache("cache", persistent()))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("another manager", directory.toString());
    try (var namesake = second.createCache("cache", persistent().setDiskPersistent(false))) {
      namesake.putAll(Map.of("key", "second", 2, 2, 3, 3));
    }
    manager.close();
    assertThat(second.createCache("cache", persistent()).get("key")).isEqualTo("first");
  }

  @Test
  void aDirectoryThatCannotBeMadeIsAnErrorThatNamesIt() throws IOException {
    Path file = Files.writeString(directory.resolve("file"), "");

    assertThatThrownBy(() -> open(persistent().setDiskDirectory(file)))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll(file.toString(), "disk.directory");
  }

  @Test
  void withoutADirectoryTheTierIsATemporaryFile() {
    var cache = open(new SatsumaConfiguration<Integer, byte[]>().setMaximumSize(1).setDisk("1MB"));
    for (int key = 0; key < 500; key++) {
      cache.put(key, bytes(key, 1000));
    }

    assertThat(cache.get(0)).isEqualTo(bytes(0, 1000));
  }

  @Test
  void anInterruptedThreadReadsWritesAndClosesLikeAnyOther() {
    Thread.currentThread().interrupt();
    try {
      try (var cache = open(this.<Integer, byte[]>persistent())) {
        for (int key = 0; key < 500; key++) {
          cache.put(key, bytes(key, 1000));
        }
      }
      assertThat(open(persistent()).get(0)).isEqualTo(bytes(0, 1000));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(warnings()).isEmpty();
  }
}
