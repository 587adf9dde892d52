package dev.satsuma.jcache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.satsuma.cache.Eviction;
import dev.satsuma.testing.Logs;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Properties;
import java.util.Random;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.management.JMX;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The option {@code sizing} through JCache and JMX, and the manager's report. */
class SizingReportTest {
  private final SatsumaCachingProvider provider = new SatsumaCachingProvider();
  private final CacheManager manager = open("urn:sizing");

  private CacheManager open(String uri) {
    Properties settings = new Properties();
    settings.setProperty("satsuma.template.*", "sizing, statistics");
    settings.setProperty("satsuma.template.users", "maximumSize=1000");
    return provider.getCacheManager(URI.create(uri), null, settings);
  }

  @AfterEach
  void close() {
    provider.close();
  }

  /** Every key is as likely, so a cache hits the share of them that it can hold. */
  private Cache<Integer, Integer> busyUsers() {
    Cache<Integer, Integer> users = manager.createCache("users", new MutableConfiguration<>());
    new Random(1)
        .ints(50_000, 0, 4000)
        .forEach(
            key ->
                users.invoke(
                    key,
                    (entry, arguments) -> {
                      if (!entry.exists()) {
                        entry.setValue(key);
                      }
                      return null;
                    }));
    return users;
  }

  private static SatsumaCacheMXBean bean() throws Exception {
    var name = new ObjectName("dev.satsuma:type=Cache,CacheManager=urn.sizing,Cache=users");
    return JMX.newMXBeanProxy(
        ManagementFactory.getPlatformMBeanServer(), name, SatsumaCacheMXBean.class);
  }

  private String report() {
    return manager.unwrap(ReportingCacheManager.class).report();
  }

  @Test
  void processorsAreLookupsAndTheBeanShowsTheEstimates() throws Exception {
    SatsumaCache<?, ?> users = busyUsers().unwrap(SatsumaCache.class);
    double doubled = users.policy().estimatedHitRate(2000, Eviction.LRU).orElseThrow();
    assertThat(doubled).isCloseTo(0.49, within(0.03));

    SatsumaCacheMXBean bean = bean();
    assertThat(bean.estimatedHitRate(2000, "LRU")).isEqualTo(doubled);
    assertThat(bean.estimatedHitRate(9000, "adaptive")).isEqualTo(-1);
    assertThat(bean.getEstimatedHitRates())
        .hasSize(10)
        .containsEntry("maximum=2000, eviction=lru", doubled);
    assertThat(bean.getSizingAdvice()).startsWith("Raise maximumSize to 2,000");
    assertThat(bean.getSettings()).contains("sizing");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bean.estimatedHitRate(2000, "fifo"))
        .withMessageContaining("lru or adaptive");
  }

  @Test
  void aNewCacheSaysThatItHasNotSeenEnough() throws Exception {
    manager.createCache("users", new MutableConfiguration<>());
    assertThat(bean().getEstimatedHitRates()).isEmpty();
    assertThat(report()).contains("not seen enough").doesNotContain("<svg", "NaN");
  }

  @Test
  void codeThatAsksForSizingWhereItCannotWorkIsRefused() {
    var sizing = new SatsumaConfiguration<>().setSizing(true);
    assertThatThrownBy(() -> manager.createCache("a", sizing))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("sizing cannot work without a bound");
    sizing.setMaximumSize(10).setOffHeap(1 << 20);
    assertThatThrownBy(() -> manager.createCache("a", sizing))
        .hasMessageContaining("sizing cannot work with offHeap");
    var shared = new SatsumaConfiguration<>().setSizing(true).setShared("redis://127.0.0.1:1");
    assertThatThrownBy(() -> manager.createCache("a", shared))
        .hasMessageContaining("sizing cannot work with shared");
  }

  @Test
  void aWildcardPassesOverAnUnboundedCacheAndTheReportSaysWhy() {
    manager.createCache("timestamps", new MutableConfiguration<>());
    assertThat(report()).contains("This cache is unbounded").doesNotContain("sizing,");
  }

  @Test
  void aSettingForOneUnboundedCacheIsWarnedOf() {
    Properties settings = new Properties();
    settings.setProperty("satsuma.cache.totals", "sizing");
    try (Logs logs = Logs.capture()) {
      provider.getCacheManager(URI.create("urn:unbounded"), null, settings).getCache("totals");
      assertThat(logs.messages()).anyMatch(line -> line.contains("sizing has no effect without a"));
    }
  }

  @Test
  void thePageHasSettingsCountsCurvesAndAdviceAndNeedsNothingElse(@TempDir Path folder)
      throws Exception {
    busyUsers();
    Path file = folder.resolve("reports/caches.html");

    manager.unwrap(ReportingCacheManager.class).writeReport(file);

    assertThat(file)
        .content(UTF_8)
        .contains("<h2>users</h2>", "maximumSize=1000", "<dt>Entries</dt><dd>1,000</dd>")
        .contains("<polyline class=\"lru\"", "<polyline class=\"adaptive\"", "Raise maximumSize")
        .doesNotContain("<script", "src=", "url(", "http:", "https:", "NaN");
  }

  @Test
  void namesStayText(@TempDir Path folder) throws Exception {
    manager.createCache("<img src=x onerror='a'>&\"", new MutableConfiguration<>());
    manager.createCache("größe \uD800\0\u202E", new MutableConfiguration<>());
    Path file = folder.resolve("caches.html");
    manager.unwrap(ReportingCacheManager.class).writeReport(file);
    assertThat(file)
        .content(UTF_8)
        .contains("<h2>&lt;img src=x onerror=&#39;a&#39;&gt;&amp;&quot;</h2>", "<h2>größe ")
        .doesNotContain("<img", "\0", "\u202E");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void anEarlierFileStaysWholeUntilItIsReplaced(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("caches.html"), "earlier");
    var permissions = PosixFilePermissions.fromString("rw-r-----");
    Files.setPosixFilePermissions(file, permissions);
    Path link = Files.createSymbolicLink(folder.resolve("latest.html"), file);
    try (var reader = Files.newInputStream(file)) {
      manager.unwrap(ReportingCacheManager.class).writeReport(link);
      assertThat(reader).hasContent("earlier");
    }
    assertThat(file).content(UTF_8).contains("</html>");
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(permissions);
    assertThat(link).isSymbolicLink();
    assertThat(folder.toFile().list()).hasSize(2);
  }

  @Test
  void thePageShowsNoPassword() {
    CacheManager other = open("urn:sizing?token=hunter1");
    other.createCache("a", new SatsumaConfiguration<>().setSharedOption("password", "hunter2"));
    assertThat(other.unwrap(ReportingCacheManager.class).report())
        .contains("shared.password=***")
        .doesNotContain("hunter");
  }

  @Test
  void jmxGivesThePageOnAllCachesAndKeepsOneFileOfIt() throws Exception {
    manager.createCache("users", new MutableConfiguration<>());
    manager.createCache("orders", new MutableConfiguration<>());
    assertThat(bean().report()).containsSubsequence("<h2>orders</h2>", "<h2>users</h2>");
    Path first = Path.of(bean().writeReport());
    Path second = Path.of(bean().writeReport());
    try {
      assertThat(first).doesNotExist();
      assertThat(second).content(UTF_8).contains("<h2>orders</h2>");
    } finally {
      Files.delete(second);
    }
  }

  @Test
  void aClosedManagerHasNoReport() {
    assertThat(report()).contains("No cache is open");
    manager.close();
    assertThatIllegalStateException().isThrownBy(this::report);
  }
}
