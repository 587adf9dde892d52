package dev.satsuma.examples.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import java.util.Collections;
import java.util.Map;
import org.hibernate.Hibernate;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openjdk.jol.info.GraphLayout;

/** What {@code maximumBytes} makes of Hibernate's entries, proxies and lazy collections. */
class EntrySizeTest {
  static {
    // JOL reads the fields of a record only with the first, and is slow to give up on the second.
    System.setProperty("jol.magicFieldOffset", "true");
    System.setProperty("jol.skipHotspotSAAttach", "true");
  }

  /** Returns what a cache charges for an object, beyond the cost of an entry. */
  private static long estimate(Object object) {
    return weight(object) - weight(true);
  }

  private static long weight(Object value) {
    Cache<Boolean, Object> cache = CacheBuilder.newBuilder().maximumBytes("50%").build();
    cache.put(true, value);
    return cache.policy().weightedSize();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dev.satsuma.examples.hibernate.Book",
        "dev.satsuma.examples.hibernate.Shelf.books",
        "default-query-results-region",
        "default-update-timestamps-region"
      })
  void anEntryIsWithinAFifthOfJol(String region) {
    try (Library library = new Library(Map.of())) {
      library.shelved();
      library.titles();
      var caches = library.database.unwrap(SessionFactoryImplementor.class).getCache();
      var entries =
          ((JCacheRegionFactory) caches.getRegionFactory()).getCacheManager().getCache(region);
      assertThat(entries).isNotEmpty();
      for (var entry : entries) {
        Object[] pair = {entry.getKey(), entry.getValue()};
        long measured = GraphLayout.parseInstance((Object) pair).totalSize();
        System.out.println(region + ": " + estimate(pair) + " bytes, and " + measured + " by JOL");
        assertThat(estimate(pair)).isCloseTo(measured, withinPercentage(20));
      }
    }
  }

  @Test
  void nothingLazyIsInitialisedAndTheSessionIsNotCounted() {
    try (Library library = new Library(Map.of())) {
      library.database.inTransaction(
          session -> {
            Book proxy = session.getReference(Book.class, 1L);
            Shelf shelf = session.find(Shelf.class, 1L);
            assertThat(estimate(proxy)).isBetween(24L, 5000L);
            assertThat(estimate(shelf)).isBetween(24L, 5000L);
            assertThat(estimate(Collections.unmodifiableSet(shelf.books))).isBetween(24L, 5000L);
            assertThat(Hibernate.isInitialized(proxy)).isFalse();
            assertThat(Hibernate.isInitialized(shelf.books)).isFalse();
          });
    }
  }
}
