package dev.satsuma.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.management.Attribute;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Pins the released JMX names and attributes. Lines may be added here, but never changed. */
class ReleasedJmxTest {
  private static final String KEYS = ",CacheManager=urn.pinned,Cache=";

  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final CacheManager manager =
      Caching.getCachingProvider().getCacheManager(URI.create("urn:pinned"), null);

  @BeforeEach
  void createCache() {
    create("books");
  }

  @AfterEach
  void close() {
    manager.close();
  }

  private void create(String name) {
    manager.createCache(
        name,
        new SatsumaConfiguration<>()
            .setMaximumSize(5)
            .setStatisticsEnabled(true)
            .setManagementEnabled(true));
  }

  /** Reads each attribute of the cache's bean, and returns their types and names. */
  private List<String> attributes(String type) throws JMException {
    var name = new ObjectName(type + KEYS + "books");
    List<String> found = new ArrayList<>();
    for (MBeanAttributeInfo attribute : server.getMBeanInfo(name).getAttributes()) {
      assertThat(server.getAttribute(name, attribute.getName())).isNotNull();
      found.add(attribute.getType().replace("java.lang.", "") + " " + attribute.getName());
    }
    return found;
  }

  @Test
  void satsumasOwnBeanKeepsItsAttributes() throws JMException {
    assertThat(attributes("dev.satsuma:type=Cache"))
        .contains(
            "long Size",
            "long Weight",
            "long Maximum",
            "String Settings",
            "long LoadSuccessCount",
            "long LoadFailureCount",
            "long TotalLoadTime",
            "float AverageLoadTime",
            "long SizeEvictionCount",
            "long ExpiredCount",
            "long CollectedCount");
  }

  @Test
  void theMaximumCanBeWritten() throws JMException {
    var name = new ObjectName("dev.satsuma:type=Cache" + KEYS + "books");
    server.setAttribute(name, new Attribute("Maximum", 9L));
    assertThat(server.getAttribute(name, "Maximum")).isEqualTo(9L);
  }

  @Test
  void theStatisticsKeepTheirAttributesAndOperation() throws JMException {
    assertThat(attributes("javax.cache:type=CacheStatistics"))
        .contains(
            "long CacheHits",
            "float CacheHitPercentage",
            "long CacheMisses",
            "float CacheMissPercentage",
            "long CacheGets",
            "long CachePuts",
            "long CacheRemovals",
            "long CacheEvictions",
            "float AverageGetTime",
            "float AveragePutTime",
            "float AverageRemoveTime");
    assertThat(
            server
                .getMBeanInfo(new ObjectName("javax.cache:type=CacheStatistics" + KEYS + "books"))
                .getOperations())
        .anyMatch(operation -> operation.getName().equals("clear"));
  }

  @Test
  void theConfigurationKeepsItsAttributes() throws JMException {
    assertThat(attributes("javax.cache:type=CacheConfiguration"))
        .contains(
            "String KeyType",
            "String ValueType",
            "boolean ReadThrough",
            "boolean WriteThrough",
            "boolean StoreByValue",
            "boolean StatisticsEnabled",
            "boolean ManagementEnabled");
  }

  @Test
  void reservedCharactersBecomeDotsAndAClashGetsANumber() throws JMException {
    create("a:=,*?\"\nb");
    create("a.......b");
    assertThat(server.queryNames(new ObjectName("dev.satsuma:type=Cache" + KEYS + "a*"), null))
        .extracting(name -> name.getKeyProperty("Cache"))
        .containsExactlyInAnyOrder("a.......b", "a.......b-2");
  }
}
