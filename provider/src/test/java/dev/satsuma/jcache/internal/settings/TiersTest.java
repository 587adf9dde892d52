package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.spec.ByteSizes;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.management.Attribute;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Ehcache's bounds in bytes and lower tiers, in running caches. */
class TiersTest extends Fixture {
  private static final long QUARTER = Runtime.getRuntime().maxMemory() / 4;
  private static final String HUGE =
      "<resources><heap>2</heap><disk unit='TB'>9</disk></resources>";

  private final SatsumaCachingProvider provider = new SatsumaCachingProvider();

  @AfterEach
  void closeManagers() {
    provider.close();
  }

  private CacheManager open(String name, String xml) throws IOException {
    return provider.getCacheManager(write(name, xml), loader);
  }

  private static SatsumaCache<?, ?> satsuma(Cache<?, ?> cache) {
    return cache.unwrap(SatsumaCache.class);
  }

  private static long maximum(Cache<?, ?> cache) {
    return satsuma(cache).policy().maximum().orElseThrow();
  }

  @Test
  void heapBytesBoundTheCacheAndItsMBeanSpeaksInBytes() throws Exception {
    Cache<Integer, byte[]> cache =
        open("a.xml", "<config><cache alias='inBytes'><heap unit='MB'>32</heap></cache></config>")
            .getCache("inBytes");
    IntStream.range(0, 2000).forEach(i -> cache.put(i, new byte[20_000]));
    assertThat(satsuma(cache).size()).isBetween(1650L, 1677L);
    assertThat(warnings).isEmpty();

    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    ObjectName bean =
        server.queryNames(new ObjectName("dev.satsuma:Cache=inBytes,*"), null).iterator().next();
    assertThat(server.getAttribute(bean, "Maximum")).isEqualTo(32L << 20);
    server.setAttribute(bean, new Attribute("Maximum", 1L << 20));
    assertThat((Long) server.getAttribute(bean, "Weight")).isBetween(1_000_000L, 1L << 20);
    assertThat((String) server.getAttribute(bean, "Settings")).startsWith("maximumBytes=1MB, stat");
  }

  @Test
  void theCapacityIsTheLowestTiers() throws IOException {
    String resources = "<resources><heap>2</heap><offheap unit='MB'>20</offheap></resources>";
    Cache<Integer, String> cache =
        open("a.xml", "<config><cache alias='a'>" + resources + "</cache></config>").getCache("a");
    IntStream.range(0, 5000).forEach(i -> cache.put(i, "value " + i));
    assertThat(satsuma(cache).size()).isEqualTo(5000);
    assertThat(warnings).singleElement().asString().contains("off-heap", "holds up to 20MB");
  }

  @Test
  void smallTiersGetWhatTheyAskAndLargeOnesDivideTheRest() throws IOException {
    CacheManager manager =
        open(
            "a.xml",
            """
            <config>
              <cache alias='a'>%1$s</cache>
              <cache alias='b'>%1$s</cache>
              <cache alias='small'><resources><offheap unit='MB'>1</offheap></resources></cache>
            </config>
            """
                .formatted(HUGE));
    long half = (QUARTER - (1 << 20)) / 2;
    assertThat(maximum(manager.getCache("small"))).isEqualTo(1 << 20);
    assertThat(maximum(manager.getCache("a"))).isEqualTo(half);
    assertThat(maximum(manager.getCache("b"))).isEqualTo(half);
    assertThat(warnings.get(0)).contains("holds up to " + ByteSizes.format(half >> 20 << 20));
  }

  @Test
  void cachesCreatedInCodeAndInOtherManagersShareTheQuarterToo() throws IOException {
    CacheManager declaring =
        open("a.xml", "<config><cache alias='a'>" + HUGE + "</cache></config>");
    CacheManager creating =
        open(
            "b.xml",
            "<ehcache><defaultCache maxElementsInMemory='9' overflowToDisk='true'/></ehcache>");
    Cache<?, ?> first = creating.createCache("first", new MutableConfiguration<>());
    creating.createCache("second", new MutableConfiguration<>());
    Cache<?, ?> own = creating.createCache("own", new SatsumaConfiguration<>().setMaximumBytes(99));
    assertThat(maximum(declaring.getCache("a"))).isEqualTo(QUARTER / 3);
    assertThat(maximum(first)).isEqualTo(QUARTER / 3);
    assertThat(maximum(own)).isEqualTo(99);

    declaring.close();
    creating.destroyCache("second");
    creating.createCache("third", new MutableConfiguration<>());
    assertThat(maximum(first)).isEqualTo(QUARTER / 2);
  }

  @Test
  void ehcache2sPoolGoesToTheCachesWithNoBoundOfTheirOwn() throws IOException {
    CacheManager manager =
        open(
            "a.xml",
            """
            <ehcache maxBytesLocalHeap='10m'>
              <cache name='fixed' maxBytesLocalHeap='20%'/><cache name='a'/><cache name='b'/>
            </ehcache>
            """);
    assertThat(maximum(manager.getCache("fixed"))).isEqualTo(2 << 20);
    assertThat(maximum(manager.getCache("a"))).isEqualTo(4 << 20);
    assertThat(maximum(manager.getCache("b"))).isEqualTo(4 << 20);
  }
}
