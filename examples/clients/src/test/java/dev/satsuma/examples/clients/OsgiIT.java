package dev.satsuma.examples.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.examples.clients.bundle.Shop;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import javax.cache.Caching;
import org.apache.felix.framework.FrameworkFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;

/** Installs the provider's jar in Apache Felix, with JCache's API as its only neighbour. */
class OsgiIT {
  private static final String IMPORTS =
      "javax.cache,javax.cache.spi,dev.satsuma.cache,dev.satsuma.jcache";

  @TempDir Path storage;
  private Framework felix;

  @BeforeEach
  void start() throws BundleException {
    felix =
        new FrameworkFactory()
            .newFramework(Map.of(Constants.FRAMEWORK_STORAGE, storage.toString()));
    felix.start();
    for (Class<?> member : List.of(Caching.class, SatsumaCachingProvider.class)) {
      String jar = member.getProtectionDomain().getCodeSource().getLocation().toString();
      felix.getBundleContext().installBundle(jar).start();
    }
  }

  @AfterEach
  void stop() throws Exception {
    felix.stop();
    felix.waitForStop(30_000);
  }

  @Test
  void aBundleUsesBothApisWithItsOwnSettingsAndClasses() throws Exception {
    Bundle shop = install(IMPORTS);
    shop.start();
    Class<?> type = shop.loadClass(Shop.class.getName());
    assertThat(type).isNotSameAs(Shop.class);
    Object result = ((Callable<?>) type.getConstructor().newInstance()).call();
    assertThat(result).isEqualTo(List.of(1, 1L << 20, 1L, "SatsumaCachingProvider"));
  }

  @Test
  void internalPackagesAreNotExported() throws Exception {
    Bundle prying = install("dev.satsuma.cache.internal");
    assertThatThrownBy(prying::start).hasMessageContaining("dev.satsuma.cache.internal");
  }

  private Bundle install(String imports) throws IOException, BundleException {
    Manifest manifest = new Manifest();
    Map.of(
            "Manifest-Version", "1.0",
            "Bundle-ManifestVersion", "2",
            "Bundle-SymbolicName", "shop",
            "Import-Package", imports)
        .forEach(manifest.getMainAttributes()::putValue);
    var bytes = new ByteArrayOutputStream();
    try (var jar = new JarOutputStream(bytes, manifest)) {
      for (Class<?> type : List.of(Shop.class, Shop.Basket.class)) {
        String name = type.getName().replace('.', '/') + ".class";
        jar.putNextEntry(new JarEntry(name));
        try (InputStream in = type.getClassLoader().getResourceAsStream(name)) {
          in.transferTo(jar);
        }
      }
      jar.putNextEntry(new JarEntry("satsuma.properties"));
      jar.write("cache.baskets = maximumBytes=1MB, storeByValue, management".getBytes(UTF_8));
    }
    return felix
        .getBundleContext()
        .installBundle("shop", new ByteArrayInputStream(bytes.toByteArray()));
  }
}
