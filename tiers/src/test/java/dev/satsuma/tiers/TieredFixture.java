package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Logs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** A provider and a directory of the test's own. */
abstract class TieredFixture {
  /** The tiers below the heap. */
  enum Layout {
    OFF_HEAP,
    DISK,
    BOTH
  }

  final Logs logs = Logs.capture();
  final CachingProvider provider = new SatsumaCachingProvider();
  final CacheManager manager = provider.getCacheManager(URI.create("urn:tiers"), null);
  final FakeTicker ticker = new FakeTicker();

  @TempDir Path directory;

  @AfterEach
  final void closeAll() {
    provider.close();
    logs.close();
  }

  /** Returns a configuration with two entries on the heap, and so many bytes in its lowest tier. */
  final <K, V> SatsumaConfiguration<K, V> tiered(Layout layout, long bytes) {
    var configuration =
        new SatsumaConfiguration<K, V>().setMaximumSize(2).setTickerFactory(() -> ticker);
    configuration.setStatisticsEnabled(true);
    if (layout != Layout.DISK) {
      configuration.setOffHeap(layout == Layout.BOTH ? Math.max(16 << 10, bytes / 8) : bytes);
    }
    return layout == Layout.OFF_HEAP
        ? configuration
        : configuration.setDisk(bytes).setDiskDirectory(directory);
  }

  final <K, V> SatsumaConfiguration<K, V> persistent() {
    return this.<K, V>tiered(Layout.DISK, 1 << 20).setDiskPersistent(true);
  }

  final <K, V> SatsumaCache<K, V> open(SatsumaConfiguration<K, V> configuration) {
    return extras(manager.createCache("cache", configuration));
  }

  @SuppressWarnings("unchecked")
  static <K, V> SatsumaCache<K, V> extras(Cache<K, V> cache) {
    return cache.unwrap(SatsumaCache.class);
  }

  /** Returns what the caches have logged. */
  final List<String> warnings() {
    return logs.messages().stream().filter(text -> !text.startsWith("Cache manager")).toList();
  }

  /** Pushes every entry off the heap, and leaves none of its own. */
  static void demoteAll(SatsumaCache<?, ?> cache) {
    long maximum = cache.policy().maximum().orElseThrow();
    cache.policy().setMaximum(0);
    cache.policy().setMaximum(maximum);
  }

  static <K, V> Map<K, V> contents(Cache<K, V> cache) {
    Map<K, V> entries = new HashMap<>();
    cache.forEach(entry -> assertThat(entries.put(entry.getKey(), entry.getValue())).isNull());
    return entries;
  }

  /** Returns bytes that tell one seed from another. */
  static byte[] bytes(long seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  final List<Path> files() {
    try (Stream<Path> all = Files.walk(directory)) {
      return all.filter(Files::isRegularFile).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  final Path file(String suffix) {
    return files().stream()
        .filter(path -> path.toString().endsWith(suffix))
        .findAny()
        .orElseThrow();
  }

  static long directBytes() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
        .filter(pool -> pool.getName().equals("direct"))
        .mapToLong(BufferPoolMXBean::getMemoryUsed)
        .sum();
  }

  final long diskUse() {
    return files().stream().mapToLong(path -> path.toFile().length()).sum();
  }
}
