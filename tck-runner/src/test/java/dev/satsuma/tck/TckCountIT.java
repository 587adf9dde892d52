package dev.satsuma.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.tck.annotation.InterceptionGuardTest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

/** Fails the build if a run of the TCK left tests out. */
class TckCountIT {
  @ParameterizedTest
  @CsvSource({"local, 479", "shared, 479", "annotations, 12", "shared-annotations, 12"})
  void everyTestRanAndPassed(String run, int expected) throws Exception {
    int passed = 0;
    try (var reports =
        Files.newDirectoryStream(
            Path.of(System.getProperty("tck.reports"), run),
            "TEST-{javax.cache,org.jsr107}.*.xml")) {
      for (Path report : reports) {
        Document xml =
            DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(report.toFile());
        passed += xml.getElementsByTagName("testcase").getLength();
        for (String outcome : List.of("failure", "error", "skipped")) {
          passed -= xml.getElementsByTagName(outcome).getLength();
        }
      }
    }
    System.out.println("TCK, " + run + ": " + passed + " of " + expected + " tests passed");
    assertThat(passed).isEqualTo(expected);
  }

  @ParameterizedTest
  @EnabledIfSystemProperty(named = "tck.tiers", matches = "true")
  @CsvSource({"off-heap, 479", "disk, 479", "off-heap-annotations, 12", "disk-annotations, 12"})
  void everyTestRanAndPassedOverALowerTier(String run, int expected) throws Exception {
    everyTestRanAndPassed(run, expected);
    String guard = "TEST-" + TieredRunGuard.class.getName() + ".xml";
    assertThat(Path.of(System.getProperty("tck.reports"), run, guard)).exists();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CacheExpiryTest",
        "CacheInvokeTest",
        "CacheListenerTest",
        "CacheLoaderTest",
        "CacheLoaderWithExpiryTest",
        "CacheLoaderWithoutReadThroughTest",
        "CacheLoaderWriterTest",
        "CacheMBStatisticsBeanTest",
        "CacheTest",
        "CacheWriterTest",
        "GetTest",
        "InterceptionCacheNameOnEachMethodTest",
        "InterceptionUsingCacheConfigTest",
        "InterceptionUsingDefaultCacheNameTest",
        "PutTest",
        "RemoveTest",
        "ReplaceTest",
        "StoreByReferenceTest",
        "StoreByValueTest",
        "TypesTest"
      })
  void inTheSharedRunRedisStoredTheEntriesOf(String testClass) throws Exception {
    var stores = new Properties();
    for (String run : List.of("shared", "shared-annotations")) {
      try (var in =
          Files.newInputStream(
              Path.of(System.getProperty("tck.reports"), run, "stores.properties"))) {
        stores.load(in);
      }
    }
    assertThat(stores.getProperty(testClass)).asInt().isPositive();
  }

  /** Without the guard, the count above would hold for annotation tests that did nothing. */
  @Test
  void theAnnotationRunIncludedItsGuard() {
    String report = "TEST-" + InterceptionGuardTest.class.getName() + ".xml";
    assertThat(Path.of(System.getProperty("tck.reports"), "annotations", report)).exists();
  }

  @Test
  void onlyTheDummyTestIsExcluded() throws Exception {
    Path list = Path.of(getClass().getResource("/ExcludeList").toURI());
    assertThat(Files.readAllLines(list))
        .filteredOn(line -> !line.startsWith("#"))
        .containsExactly("org.jsr107.tck.CachingTest#dummyTest");
  }
}
