package dev.satsuma.benchmarks.cache;

import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.core.config.DefaultConfiguration;
import org.ehcache.impl.config.persistence.DefaultPersistenceConfiguration;
import org.ehcache.jsr107.Eh107Configuration;
import org.ehcache.jsr107.EhcacheCachingProvider;

/**
 * Opens Satsuma or Ehcache through JCache with the same tiers, in a directory that closing deletes.
 * Both store by reference on the heap, which is Ehcache's default and its fastest way.
 */
public final class TieredCaches implements AutoCloseable {
  private static final URI NAME = URI.create("urn:tiers");

  /** The tier below the heap. */
  public enum Tier {
    OFF_HEAP,
    DISK,
    PERSISTENT_DISK
  }

  private final Contender contender;
  private final Tier tier;
  private final Path directory;

  public TieredCaches(Contender contender, Tier tier) throws IOException {
    this.contender = contender;
    this.tier = tier;
    this.directory = Files.createTempDirectory("tiers");
  }

  /** Opens the cache in a manager of its own, which closing the subject closes. */
  public <K, V> Subject<K, V> open(Class<K> keys, Class<V> values, int heapEntries, int megabytes) {
    return JCaches.subject(
        contender == Contender.EHCACHE
            ? ehcache(keys, values, heapEntries, megabytes)
            : satsuma(keys, values, heapEntries, megabytes));
  }

  private <K, V> Cache<K, V> satsuma(Class<K> keys, Class<V> values, int entries, int megabytes) {
    var configuration = new SatsumaConfiguration<K, V>().setMaximumSize(entries);
    configuration.setTypes(keys, values).setStoreByValue(false);
    if (tier == Tier.OFF_HEAP) {
      configuration.setOffHeap(megabytes + "MB");
    } else {
      configuration.setDisk(megabytes + "MB").setDiskDirectory(directory);
      configuration.setDiskPersistent(tier == Tier.PERSISTENT_DISK);
    }
    return new SatsumaCachingProvider()
        .getCacheManager(NAME, getClass().getClassLoader())
        .createCache("measured", configuration);
  }

  private <K, V> Cache<K, V> ehcache(Class<K> keys, Class<V> values, int entries, int megabytes) {
    ResourcePoolsBuilder heap = ResourcePoolsBuilder.heap(entries);
    ResourcePoolsBuilder pools =
        tier == Tier.OFF_HEAP
            ? heap.offheap(megabytes, MemoryUnit.MB)
            : heap.disk(megabytes, MemoryUnit.MB, tier == Tier.PERSISTENT_DISK);
    var services =
        new DefaultConfiguration(
            getClass().getClassLoader(), new DefaultPersistenceConfiguration(directory.toFile()));
    return new EhcacheCachingProvider()
        .getCacheManager(NAME, services)
        .createCache(
            "measured",
            Eh107Configuration.fromEhcacheCacheConfiguration(
                CacheConfigurationBuilder.newCacheConfigurationBuilder(keys, values, pools)));
  }

  @Override
  public void close() throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
