package dev.satsuma.tiers.internal.store;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.jcache.internal.store.TieredStoreFactory;
import dev.satsuma.tiers.internal.storage.StorageOptions;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import javax.cache.CacheException;

/** Opens tiered stores for the JCache provider, which finds it as a service. */
public final class TieredStoreProvider implements TieredStoreFactory {
  /** Without a bound, no entry would ever leave the heap. */
  private static final long DEFAULT_HEAP_ENTRIES = 1000;

  @Override
  public <K, V> Store<K, V> open(StoreSetup<K, V> setup) {
    SatsumaConfiguration<K, V> given = setup.configuration();
    if (given.getMaximumSize() == null
        && given.getMaximumWeight() == null
        && given.getMaximumBytes() == null) {
      given.setMaximumSize(DEFAULT_HEAP_ENTRIES);
    }
    Path directory = given.getDiskDirectory();
    StorageOptions options =
        new StorageOptions(
            setup.cacheName(),
            requireNonNullElse(given.getOffHeap(), 0L),
            requireNonNullElse(given.getDisk(), 0L),
            directory,
            given.isDiskPersistent());
    try {
      return new TieredStore<>(setup, options);
    } catch (IOException e) {
      throw new CacheException(
          "Cache \"%s\" cannot use %s: %s; give it another disk.directory"
              .formatted(
                  setup.cacheName(),
                  directory == null ? "the temporary directory" : directory.toAbsolutePath(),
                  e instanceof FileSystemException ? e : e.getMessage()),
          e);
    }
  }
}
