/**
 * Off-heap and disk tiers for Satsuma's JCache caches. It has no API: the options {@code offHeap}
 * and {@code disk} turn it on.
 */
@SuppressWarnings({"module", "requires-automatic"})
module dev.satsuma.tiers {
  requires dev.satsuma;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  provides dev.satsuma.jcache.internal.store.TieredStoreFactory with
      dev.satsuma.tiers.internal.store.TieredStoreProvider;
}
