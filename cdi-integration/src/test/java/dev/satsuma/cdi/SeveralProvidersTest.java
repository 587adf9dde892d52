package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An application that brings a second provider along. */
class SeveralProvidersTest {
  private final ClassLoader usual = Thread.currentThread().getContextClassLoader();
  private final String first = Caching.getCachingProvider().getClass().getName();
  private URLClassLoader application;

  /** Is only ever listed. */
  public static class Second implements CachingProvider {
    @Override
    public CacheManager getCacheManager(URI uri, ClassLoader loader, Properties properties) {
      return getCacheManager();
    }

    @Override
    public CacheManager getCacheManager(URI uri, ClassLoader loader) {
      return getCacheManager();
    }

    @Override
    public CacheManager getCacheManager() {
      throw new AssertionError("The wrong provider was chosen");
    }

    @Override
    public ClassLoader getDefaultClassLoader() {
      return null;
    }

    @Override
    public URI getDefaultURI() {
      return null;
    }

    @Override
    public Properties getDefaultProperties() {
      return null;
    }

    @Override
    public void close() {}

    @Override
    public void close(ClassLoader loader) {}

    @Override
    public void close(URI uri, ClassLoader loader) {}

    @Override
    public boolean isSupported(OptionalFeature feature) {
      return false;
    }
  }

  @BeforeEach
  void offerTheSecondProvider(@TempDir Path folder) throws IOException {
    Path services = Files.createDirectories(folder.resolve("META-INF/services"));
    Files.writeString(services.resolve(CachingProvider.class.getName()), Second.class.getName());
    application = new URLClassLoader(new URL[] {folder.toUri().toURL()}, usual);
    Thread.currentThread().setContextClassLoader(application);
  }

  @AfterEach
  void restore() throws IOException {
    Thread.currentThread().setContextClassLoader(usual);
    application.close();
  }

  @Test
  void theDeploymentStopsAndTheMessageListsThemAndNamesTheSetting() {
    assertThat(MisuseTest.failureOf(() -> App.of(Store.class).close()))
        .contains("There are several JCache providers; set satsuma.cdi.provider to one of")
        .contains(first, Second.class.getName());
  }

  @Test
  void theSettingChoosesOne() {
    try (App app = App.withSetting("provider", first, Store.class)) {
      assertThat(app.get(CacheManager.class).getCachingProvider().getClass().getName())
          .isEqualTo(first);
    }
  }
}
