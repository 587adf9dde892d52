package com.acme.integrations;

import dev.satsuma.cdi.NamedCache;
import jakarta.enterprise.inject.spi.Extension;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ServiceLoader;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;

/** Shows that the optional jars bring what they need, and that their services are found. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws IOException {
    System.out.println("module: " + NamedCache.class.getModule().getName());
    for (Extension extension : ServiceLoader.load(Extension.class)) {
      System.out.println("extension: " + extension.getClass().getName());
    }

    // To get as far as its first command, the Redis client needs all of its jars.
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      System.setProperty("satsuma.shared", "redis://127.0.0.1:" + server.getLocalPort());
      System.setProperty("satsuma.shared.timeout", "5m");
      Thread client = new Thread(Main::useASharedCache);
      client.setUncaughtExceptionHandler(
          (thread, e) -> {
            e.printStackTrace();
            System.exit(1);
          });
      client.start();
      System.out.println("first byte to Redis: " + (char) server.accept().getInputStream().read());
      System.exit(0);
    }
  }

  private static void useASharedCache() {
    CacheManager manager = Caching.getCachingProvider().getCacheManager();
    manager.createCache("shared", new MutableConfiguration<String, String>()).put("key", "value");
    throw new IllegalStateException("The put did not wait for a server");
  }
}
