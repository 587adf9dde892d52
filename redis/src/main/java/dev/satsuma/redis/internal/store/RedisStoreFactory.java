package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.Serialization;
import dev.satsuma.jcache.internal.store.SharedStoreFactory;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.Codec;
import dev.satsuma.redis.internal.format.CodecCopier;
import dev.satsuma.redis.internal.format.EntryFormat;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.server.ServerException;
import dev.satsuma.redis.internal.server.ServerRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Opens the store of a cache whose {@code shared} setting names Redis or Valkey. */
public final class RedisStoreFactory implements SharedStoreFactory {
  /** For {@code ServiceLoader}. */
  public RedisStoreFactory() {}

  @Override
  public <K, V> Store<K, V> open(StoreSetup<K, V> setup) {
    SatsumaConfiguration<K, V> configuration = setup.configuration();
    Options options = options(setup.cacheName(), configuration);
    if (configuration.isWeakKeys() || configuration.isWeakValues()) {
      throw options.wrong(
          "shared",
          "an object's identity means nothing to other nodes; drop weakKeys and weakValues");
    }
    ClassPatterns allowed =
        options
            .allow()
            .then(options.keyClasses().patterns())
            .then(withSuperclasses(configuration.getKeyType()))
            .then(withSuperclasses(configuration.getValueType()));
    var format =
        new EntryFormat<>(
            setup.cacheName(),
            configuration.getKeyType(),
            configuration.getValueType(),
            new Serialization(allowed, options.maxDepth(), setup.classLoader()),
            options.codec("keyCodec", configuration.getKeyType(), setup.classLoader()),
            options.codec("codec", configuration.getValueType(), setup.classLoader()),
            options.maxBytes(),
            setup.classLoader());
    var names = new KeyNames(options.prefix(), setup.cacheName(), options.keyClasses());
    Duration lease = options.lease();
    Duration leaseWait = options.leaseWait();

    CacheClient.OnFailure onFailure = options.onFailure();

    Server server = ServerRegistry.acquire(options.endpoint(setup.classLoader()));
    try {
      ServerException outage = null;
      if (onFailure == CacheClient.OnFailure.BYPASS) {
        outage = server.connectIfPossible();
      } else {
        server.connect();
      }
      var near = new NearCache<>(setup, names);
      var client = new CacheClient(setup, onFailure, server, names, near);
      var leases = new LeaseManager(server, client, lease);
      var redis =
          new RedisEntries<>(
              client,
              names,
              format,
              new TtlPolicy<>(setup),
              leases,
              new LeaseWaits(setup.cacheName(), server, client, leases, leaseWait),
              near,
              new WrittenInstances<>(setup),
              setup.observer(),
              setup.ticker());
      if (outage != null) {
        client.unavailableAtStart(String.valueOf(outage.getMessage()));
      }
      return new RedisStore<>(setup, server, redis);
    } catch (RuntimeException | Error e) {
      ServerRegistry.release(server);
      throw e;
    }
  }

  @Override
  public Copier copier(
      String cacheName,
      SatsumaConfiguration<?, ?> configuration,
      ClassLoader classes,
      Copier builtIn) {
    Options options = options(cacheName, configuration);
    Class<?> keyType = configuration.getKeyType();
    Class<?> valueType = configuration.getValueType();
    Codec<Object> keyCodec = options.codec("keyCodec", keyType, classes);
    Codec<Object> codec = options.codec("codec", valueType, classes);
    if (keyCodec != null
        && codec != null
        && (keyType.isAssignableFrom(valueType) || valueType.isAssignableFrom(keyType))) {
      // A copier is not told whether it has a key or a value.
      return builtIn;
    }
    Copier keys = keyCodec == null ? builtIn : new CodecCopier(keyCodec, keyType, classes, builtIn);
    return codec == null ? keys : new CodecCopier(codec, valueType, classes, keys);
  }

  private static Options options(String cacheName, SatsumaConfiguration<?, ?> configuration) {
    return new Options(
        cacheName, requireNonNull(configuration.getShared()), configuration.getSharedOptions());
  }

  private static List<String> withSuperclasses(Class<?> declared) {
    List<String> names = new ArrayList<>();
    for (Class<?> type = declared; type != null; type = type.getSuperclass()) {
      names.add(type.getName());
    }
    return names;
  }
}
