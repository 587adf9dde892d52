package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a comparison with the real Ehcache 2, in examples/clients, cannot show. */
class Ehcache2Test extends Fixture {
  @Test
  void theDefaultCacheIsForCachesCreatedInCodeAlone() {
    Settings settings = load(URI.create("classpath:settings/ehcache2.xml"));
    assertThat(settings.declaredNames()).containsExactly("Bücher", "large");
    assertThat(declared(settings, "Bücher"))
        .isEqualTo(
            "maximumSize=500, eviction=adaptive, expireAfterWrite=10m, expireAfterAccess=5m, statistics, storeByValue");
    assertThat(declared(settings, "large"))
        .isEqualTo("maximumBytes=32MB, statistics, storeByValue=false");
    assertThat(created(settings, "other"))
        .isEqualTo("maximumSize=1000, expireAfterWrite=2m, storeByValue=false");
    assertThat(created(settings, "default-update-timestamps-region"))
        .isEqualTo("storeByValue=false");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aFileLeftOnTheClassPathBoundsTheCachesThatTheCodeCreates() throws IOException {
    write(
        "ehcache.xml",
        """
        <ehcache>
          <defaultCache maxElementsInMemory='100'/>
          <cache name='a' maxEntriesLocalHeap='5' timeToLiveSeconds='60'/>
        </ehcache>""");
    Settings settings = load(Settings.DEFAULT_URI);
    assertThat(settings.declared("a")).isNull();
    assertThat(created(settings, "a"))
        .isEqualTo("maximumSize=5, expireAfterWrite=1m, statistics, storeByValue");
    assertThat(created(settings, "other")).isEqualTo("maximumSize=100, storeByValue");
    assertThat(warnings).singleElement().asString().contains("exist from the start");
    assertThat(created(load(URI.create("orders")), "a")).isEqualTo("storeByValue");
  }

  @Test
  void aFileLeftOnTheClassPathIsPassedOverIfFaultyOrStillEhcaches() throws IOException {
    for (String faulty : List.of("<ehcache><cache", "<ehcache><cache name='a'/></ehcache>")) {
      warnings.clear();
      write("ehcache.xml", faulty);
      assertThat(created(load(Settings.DEFAULT_URI), "a")).isEqualTo("storeByValue");
      assertThat(warnings).first().asString().contains("passed over");
    }
    write("ehcache.xml", "<ehcache><defaultCache maxElementsInMemory='100'/></ehcache>");
    Files.createDirectories(folder.resolve("net/sf/ehcache"));
    write("net/sf/ehcache/CacheManager.class", "");
    assertThat(created(load(Settings.DEFAULT_URI), "a")).isEqualTo("storeByValue");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      timeToLifeSeconds='5'> | did you mean timeToLiveSeconds?
      memoryStoreEvictionPolicy='FIFO'> | eviction is LRU
      transactionalMode='xa'> | not rolled back
      ><terracotta/> | its own cache
      ><cacheEventListenerFactory class='x'/> | no change is replicated
      ><searchable/> | <searchable> is not supported
      diskPersistent='true'> | no entry survives a restart
      """)
  void whatCannotBeHonouredIsWarnedOf(String rest, String warning) throws IOException {
    load(
        "a.xml", "<ehcache><cache name='a' maxEntriesLocalHeap='5' " + rest + "</cache></ehcache>");
    assertThat(warnings).singleElement().asString().contains("cache \"a\"", warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      eternal='true' | it has no bound
      maxEntriesLocalHaep='5' | did you mean maxEntriesLocalHeap?
      maxEntriesLocalHeap='-1' | maxEntriesLocalHeap: expected a whole number
      maxEntriesLocalHeap='5' maxBytesLocalHeap='1M' | exclude each other
      maxBytesLocalHeap='10%' | a percentage needs a size on <ehcache>
      maxEntriesLocalHeap='5' eternal='perhaps' | eternal: expected true or false
      """)
  void aBadCacheIsAnError(String attributes, String cause) {
    assertThatThrownBy(
            () -> load("a.xml", "<ehcache><cache name='a' " + attributes + "/></ehcache>"))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("a.xml", cause);
  }
}
