package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.Call.Pause;
import dev.satsuma.cdi.internal.Settings;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @TempDir Path folder;

  @Test
  void switchedOffTheExtensionCachesChecksAndAddsNothing() throws Exception {
    try (App app = App.withSetting("enabled", "false", Store.class, MisuseTest.Idle.class)) {
      app.get(Store.class).find("k", () -> "first");
      assertThat(app.get(Store.class).find("k", () -> "second")).isEqualTo("second");
      assertThat(app.container.select(CacheManager.class).isUnsatisfied()).isTrue();
    }
  }

  @Test
  void withoutSingleFlightEachMissRunsAndStaleResultsStillStayOut() throws Exception {
    try (App app = App.withSetting("singleFlight", "false", Store.class)) {
      Store store = app.get(Store.class);
      var pause = new Pause();
      var slow = pause.park(() -> store.find("k", () -> pause.pass("stale")));
      assertThat(Call.start(() -> store.find("k", () -> "own")).result()).isEqualTo("own");
      store.remove("k");
      pause.open();
      slow.result();
      assertThat(app.cache("store")).isEmpty();
    }
  }

  @Test
  void cyclesThatCannotBeSeenEndAtTheWaitLimitAndLeaveNoThread() throws Exception {
    try (App app = App.withSetting("maxWaitMillis", "20", Store.class)) {
      Store store = app.get(Store.class);
      assertThat(store.find("k", () -> Call.start(() -> store.find("k", () -> "in")).result()))
          .isEqualTo("in");
      assertThat(app.warnings).anyMatch(warning -> warning.contains("maxWaitMillis"));

      assertThat(store.findLater("s", CompletableFuture::new)).isNotDone();
      assertThatThrownBy(store.findLater("s", CompletableFuture::new)::get)
          .hasCauseInstanceOf(TimeoutException.class);
      assertThat(store.findLater("s", () -> CompletableFuture.completedFuture("v")))
          .isCompletedWithValue("v");
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("satsuma-cdi"));
  }

  @Test
  void atTheWaitLimitAChangeOvertakesAStuckPutAndNoCallSeesThatPutsValue() throws Exception {
    try (App app = App.withSetting("maxWaitMillis", "20", Store.class, Hooks.class)) {
      Store store = app.get(Store.class);
      var beforePut = new Pause();
      var afterPut = new Pause();
      app.get(Hooks.class).before("put", () -> beforePut.pass(null));
      app.get(Hooks.class).after("put", () -> afterPut.pass(null));
      var run = beforePut.park(() -> store.find("k", () -> "stale"));
      store.remove("k");
      assertThat(app.warnings).anyMatch(warning -> warning.contains("being stored after 20 ms"));
      afterPut.park(
          () -> {
            beforePut.open();
            return null;
          });
      assertThat(app.cache("store").get(App.key("k"))).isEqualTo("stale");
      assertThat(store.find("k", () -> null)).isNull();
      afterPut.open();
      run.result();
      assertThat(app.cache("store")).isEmpty();
      store.put("k", "new");
      assertThat(store.find("k", Store.UNREACHED)).isEqualTo("new");
    }
  }

  @Test
  void theDocumentedFileHoldsTheDefaults() throws Exception {
    String file = Manual.settings("cdi.md", 1);
    assertThat(file).startsWith("# satsuma-cdi.properties");
    assertThat(read(file)).isEqualTo(read(""));
  }

  @Test
  void theDocumentedTransactionSettingsExemptOneCacheAndKeepTheDefaults() throws Exception {
    Settings settings = read(Manual.settings("transactions.md", 0));
    assertThat(settings.isTransactional("visits")).isFalse();
    assertThat(settings.isTransactional("prices")).isTrue();
    assertThat(settings.transactionWait()).isEqualTo(read("").transactionWait());
  }

  @Test
  void aSystemPropertyWinsOverTheFileKeyByKey() throws Exception {
    System.setProperty("satsuma.cdi.enabled", "true");
    try {
      Settings settings = read("satsuma.cdi.enabled=false\nsatsuma.cdi.maxWaitMillis=5");
      assertThat(settings.enabled()).isTrue();
      assertThat(settings.maxWait()).isEqualTo(Duration.ofMillis(5));
    } finally {
      System.clearProperty("satsuma.cdi.enabled");
    }
  }

  @Test
  void aCachesOwnTransactionalSettingWinsOverTheGeneralOne() throws Exception {
    String name = "a.B.find(int,long)";
    Settings settings =
        read("satsuma.cdi.transactional=false\nsatsuma.cdi.transactional." + name + "=true");
    assertThat(settings.isTransactional(name)).isTrue();
    assertThat(settings.isTransactional("other")).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "satsuma.cdi.enabled=no, write true or false",
    "satsuma.cdi.maxWaitMillis=0, a positive number",
    "satsuma.cdi.maxWaitMillis=99999999999999999999, a positive number",
    "satsuma.cdi.priority=high, a whole number",
    "enabled=false, use one of [satsuma.cdi.enabled"
  })
  void aBadSettingIsRefusedWithItsSourceAndTheMend(String line, String mend) {
    assertThatThrownBy(() -> read(line)).hasMessageContainingAll("satsuma-cdi.properties", mend);
  }

  private Settings read(String file) throws Exception {
    Files.writeString(folder.resolve("satsuma-cdi.properties"), file);
    Thread thread = Thread.currentThread();
    ClassLoader previous = thread.getContextClassLoader();
    try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      thread.setContextClassLoader(loader);
      return Settings.read();
    } finally {
      thread.setContextClassLoader(previous);
    }
  }
}
