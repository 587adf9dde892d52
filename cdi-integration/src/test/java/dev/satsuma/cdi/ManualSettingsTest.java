package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cdi.BeansInSettingsTest.Journal;
import dev.satsuma.cdi.BeansInSettingsTest.Loader;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The provider's settings that the pages about CDI show, given as system properties. */
@Tag("satsuma")
@SuppressWarnings("unchecked") // getConfiguration takes a raw class.
class ManualSettingsTest {
  private final List<String> keys = new ArrayList<>();

  @AfterEach
  void forgetSettings() {
    keys.forEach(System::clearProperty);
    Caching.getCachingProvider().close();
  }

  @Test
  void theFirstTemplateBoundsThePricesAndStoresThemByReference() throws IOException {
    apply("satsuma.", Manual.settings("cdi.md", 0));

    SatsumaConfiguration<?, ?> prices =
        create("prices").getConfiguration(SatsumaConfiguration.class);
    assertThat(prices.getMaximumSize()).isEqualTo(10_000);
    assertThat(prices.getExpireAfterWrite()).hasMinutes(10);
    assertThat(prices.isStoreByValue()).isFalse();
  }

  @Test
  void theTemplateForStaleValuesKeepsThemForAnHour() throws IOException {
    apply("satsuma.", Manual.settings("cdi-concurrency.md", 0));

    assertThat(create("prices").getConfiguration(SatsumaConfiguration.class).getStaleIfError())
        .hasHours(1);
  }

  @Test
  void theKeysForMicroProfileConfigReachTheProviderAndTheExtension() throws IOException {
    apply("", Manual.settings("servers.md", 0));

    assertThat(create("other").getConfiguration(SatsumaConfiguration.class).getMaximumSize())
        .isEqualTo(1000);
    var rates = Caching.getCachingProvider().getCacheManager().getCache("rates");
    assertThat(rates.getConfiguration(SatsumaConfiguration.class).getMaximumSize()).isEqualTo(500);
    assertThat(Settings.read().maxWait()).hasSeconds(5);
  }

  @Test
  void theLoaderOfTheRatesIsABean() throws IOException {
    String sample = Manual.settings("servers.md", 1);
    apply("satsuma.", sample.replace("com.acme.RateLoader", Loader.class.getName()));

    try (App app = App.of(Journal.class, Loader.class)) {
      assertThat(app.cache("rates").get("a")).isEqualTo("a of rates");
    }
  }

  private void apply(String prefix, String sample) throws IOException {
    var settings = new Properties();
    settings.load(new StringReader(sample));
    for (String name : settings.stringPropertyNames()) {
      keys.add(prefix + name);
      System.setProperty(prefix + name, settings.getProperty(name));
    }
  }

  private static Cache<Object, Object> create(String name) {
    return Caching.getCachingProvider()
        .getCacheManager()
        .createCache(name, new MutableConfiguration<>());
  }
}
