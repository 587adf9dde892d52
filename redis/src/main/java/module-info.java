/** Satsuma caches shared between nodes, on Redis or Valkey. */
@SuppressWarnings({"module", "requires-automatic"})
module dev.satsuma.redis {
  requires dev.satsuma;
  requires lettuce.core;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;
  requires static tools.jackson.databind;

  // Lettuce is an automatic module, which cannot ask for the modules that it needs.
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.resolver.dns;
  requires io.netty.transport;

  exports dev.satsuma.redis;

  provides dev.satsuma.jcache.internal.store.SharedStoreFactory with
      dev.satsuma.redis.internal.store.RedisStoreFactory;
}
