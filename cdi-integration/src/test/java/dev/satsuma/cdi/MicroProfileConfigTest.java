package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The extension and the provider each read their own settings, and must do so by one rule. */
class MicroProfileConfigTest {
  @TempDir Path folder;

  private URLClassLoader application(String... lines) throws IOException {
    Path metaInf = Files.createDirectories(folder.resolve("META-INF"));
    Files.writeString(metaInf.resolve("microprofile-config.properties"), String.join("\n", lines));
    return new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader());
  }

  @Test
  void expressionsAreExpandedAndAnEmptyValueIsNoError() throws IOException {
    try (var loader =
            application(
                "number=77",
                "satsuma.cdi.priority=${number}",
                "satsuma.cdi.provider=",
                "satsuma.template.*=maximumSize=${number}",
                "satsuma.cache.plain=");
        var provider = new SatsumaCachingProvider()) {
      assertThat(Settings.read(loader).priority()).isEqualTo(77);
      assertThat(Settings.read(loader).provider()).isEmpty();
      var cache = (SatsumaCache<?, ?>) provider.getCacheManager(null, loader).getCache("plain");
      assertThat(cache.policy().maximum()).hasValue(77);
    }
  }

  @Test
  void anExpressionThatCannotBeExpandedIsRefused() throws IOException {
    try (var loader = application("satsuma.cdi.priority=${no}")) {
      assertThatThrownBy(() -> Settings.read(loader))
          .hasMessageContaining("satsuma.cdi.priority expands to nothing");
    }
  }

  @Test
  void theProviderRefusesSuchAnExpressionToo() throws IOException {
    try (var loader = application("satsuma.cache.plain=${no}");
        var provider = new SatsumaCachingProvider()) {
      assertThatThrownBy(() -> provider.getCacheManager(null, loader))
          .hasMessageContaining("satsuma.cache.plain expands to nothing");
    }
  }
}
