package dev.satsuma.examples.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.lang.reflect.Method;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import net.sf.ehcache.Ehcache;
import net.sf.ehcache.Element;
import net.sf.ehcache.config.CacheConfiguration;
import net.sf.ehcache.config.ConfigurationFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** Gives one file to Ehcache 2 and to Satsuma, fills each cache, and compares what they keep. */
@Isolated("It reads the log")
class SameAsEhcache2Test {
  private static final int PUTS = 200;

  /** Lifetimes are in milliseconds, for an entry that has been read. */
  private record Behaviour(long kept, long afterCreate, long afterRead, boolean copies) {}

  @Test
  void eachCacheKeepsAsManyEntriesForAsLong(@TempDir Path folder) throws Exception {
    URL file = getClass().getResource("/ehcache2/entries.xml");
    var configuration = ConfigurationFactory.parseConfiguration(file);
    configuration.getDiskStoreConfiguration().setPath(folder.toString());
    var theirs = new net.sf.ehcache.CacheManager(configuration);
    try (CacheManager ours = new SatsumaCachingProvider().getCacheManager(file.toURI(), null)) {
      theirs.addCache("created");
      ours.createCache("created", new MutableConfiguration<>());
      assertThat(ours.getCacheNames()).containsExactlyInAnyOrder(theirs.getCacheNames());
      assertSoftly(
          all -> {
            for (String name : theirs.getCacheNames()) {
              all.assertThat(behaviour(ours.getCache(name)))
                  .as(name)
                  .isEqualTo(behaviour(theirs.getEhcache(name)));
            }
          });
    } finally {
      theirs.shutdown();
    }
  }

  private static Behaviour behaviour(Cache<Object, Object> cache) {
    Effective effective = Effective.ofSatsuma(cache);
    cache.clear();
    IntStream.range(0, PUTS).forEach(i -> cache.put(i, "value"));
    long kept = cache.unwrap(SatsumaCache.class).size();
    return new Behaviour(kept, effective.afterCreate(), effective.afterRead(), effective.copies());
  }

  private static Behaviour behaviour(Ehcache cache) {
    List<String> value = new ArrayList<>();
    cache.put(new Element("key", value));
    value.add("a later change");
    Element read = cache.get("key");
    long expiry = read.getExpirationTime();
    // The idle time runs from the read, a moment after the creation.
    long afterCreate =
        expiry == Long.MAX_VALUE
            ? Effective.NONE
            : expiry
                - (expiry == read.getLastAccessTime() + read.getTimeToIdle() * 1000L
                    ? read.getLastAccessTime()
                    : read.getCreationTime());
    long afterRead = read.getTimeToIdle() == 0 ? Effective.NONE : read.getTimeToIdle() * 1000L;
    boolean copies = !value.equals(read.getObjectValue());
    cache.removeAll();
    IntStream.range(0, PUTS).forEach(i -> cache.put(new Element(i, "value")));
    return new Behaviour(cache.getSize(), afterCreate, afterRead, copies);
  }

  @Test
  void everyAttributeThatEhcacheAcceptsIsKnown(@TempDir Path folder) throws Exception {
    // Ehcache does not check a file against its schema; it looks for a setter for each attribute.
    Set<String> attributes = new TreeSet<>();
    for (Method method : CacheConfiguration.class.getMethods()) {
      if (method.getName().matches("set[A-Z].*") && method.getParameterCount() == 1) {
        Class<?> type = method.getParameterTypes()[0];
        if (type.isPrimitive() || type == String.class) {
          String name = method.getName();
          attributes.add(name.substring(3, 4).toLowerCase(Locale.ROOT) + name.substring(4));
        }
      }
    }
    assertThat(attributes).hasSizeGreaterThan(24).contains("timeToIdleSeconds");
    StringBuilder xml = new StringBuilder("<ehcache><cache madeUp='0'");
    attributes.forEach(name -> xml.append(' ').append(name).append("='0'"));
    Path file = Files.writeString(folder.resolve("all.xml"), xml + "/></ehcache>");
    try (Warnings warnings = new Warnings()) {
      new SatsumaCachingProvider().getCacheManager(file.toUri(), null).close();
      assertThat(warnings.all()).singleElement().asString().containsOnlyOnce("it is ignored");
    }
  }
}
