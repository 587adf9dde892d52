package dev.satsuma.benchmarks.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.redisson.Redisson;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import org.redisson.jcache.JCachingProvider;
import org.redisson.jcache.configuration.RedissonConfiguration;

/** A server of the measurement's own on loopback, and the caches on it, which end with it. */
public final class Redis implements AutoCloseable {
  private static final String HOST = "127.0.0.1";

  private final Process process;
  private final Thread reaper;
  private final String uri;
  private final List<CacheManager> managers = new ArrayList<>();
  private final List<RedissonClient> clients = new ArrayList<>();

  /** Returns whether the PATH has a server to start. */
  public static boolean isInstalled() {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
        .anyMatch(folder -> Files.isExecutable(Path.of(folder, "redis-server")));
  }

  public Redis() throws IOException {
    int port;
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    uri = "redis://" + HOST + ':' + port;
    process =
        new ProcessBuilder("redis-server", "--bind", HOST, "--port", "" + port, "--save", "")
            .redirectErrorStream(true)
            .start();
    reaper = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(reaper);
    BufferedReader output = process.inputReader(UTF_8);
    var log = new StringBuilder();
    while (log.indexOf("eady to accept connections") < 0) {
      String line = output.readLine();
      if (line == null) {
        throw new IOException("Redis did not start:\n" + log);
      }
      log.append(line).append('\n');
    }
  }

  /** Opens the shared cache as a new node, with connections of its own. */
  public <V> Cache<String, V> satsuma(Class<V> valueType, long nearCopies) {
    var configuration =
        new SatsumaConfiguration<String, V>()
            .setShared(uri)
            .setSharedOption("allow", "dev.satsuma.benchmarks.**")
            // Caches that agree in their timeout would share connections.
            .setSharedOption("timeout", (30 + managers.size()) + "s")
            .setMaximumSize(nearCopies);
    configuration.setTypes(String.class, valueType).setStoreByValue(true);
    return managed(new SatsumaCachingProvider().getCacheManager())
        .createCache("measured", configuration);
  }

  /** Opens Redisson's JCache with its defaults: by value, Kryo, and no near cache. */
  public <V> Cache<String, V> redisson(Class<V> valueType) {
    var config = new Config();
    config.useSingleServer().setAddress(uri);
    RedissonClient client = Redisson.create(config);
    clients.add(client);
    var standard = new MutableConfiguration<String, V>().setTypes(String.class, valueType);
    return managed(new JCachingProvider().getCacheManager())
        .createCache("measured", RedissonConfiguration.fromInstance(client, standard));
  }

  private CacheManager managed(CacheManager manager) {
    managers.add(manager);
    return manager;
  }

  @Override
  public void close() {
    try {
      managers.forEach(CacheManager::close);
      clients.forEach(RedissonClient::shutdown);
    } finally {
      process.destroyForcibly().onExit().join();
      Runtime.getRuntime().removeShutdownHook(reaper);
    }
  }
}
