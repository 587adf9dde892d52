/** The Satsuma cache: its own API, and a JCache provider on the same engine. */
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module dev.satsuma {
  requires transitive cache.api;
  requires java.management;
  requires java.xml;
  requires static typesafe.config;
  requires static java.naming;
  requires static jdk.management;
  requires jdk.unsupported;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.satsuma.cache;
  exports dev.satsuma.jcache;
  exports dev.satsuma.cache.internal.spec to
      dev.satsuma.spring;
  exports dev.satsuma.jcache.internal.copy to
      dev.satsuma.spring;
  exports dev.satsuma.cache.internal to
      dev.satsuma.redis,
      dev.satsuma.tiers;
  exports dev.satsuma.cache.internal.concurrent to
      dev.satsuma.redis;
  exports dev.satsuma.cache.internal.expiry to
      dev.satsuma.redis;
  exports dev.satsuma.cache.internal.load to
      dev.satsuma.redis;
  exports dev.satsuma.cache.internal.size to
      dev.satsuma.redis;
  exports dev.satsuma.cache.internal.tier to
      dev.satsuma.tiers;
  exports dev.satsuma.jcache.internal.serial to
      dev.satsuma.redis,
      dev.satsuma.tiers;
  exports dev.satsuma.jcache.internal.spi to
      dev.satsuma.cdi;
  exports dev.satsuma.jcache.internal.store to
      dev.satsuma.redis,
      dev.satsuma.tiers;

  uses dev.satsuma.jcache.internal.store.SharedStoreFactory;
  uses dev.satsuma.jcache.internal.store.TieredStoreFactory;

  provides javax.cache.spi.CachingProvider with
      dev.satsuma.jcache.SatsumaCachingProvider;
}
