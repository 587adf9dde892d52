package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;

/** Two session factories on one database, whose second-level caches are shared by one setting. */
@SuppressWarnings({"deprecation", "removal"})
class HibernateTest extends OnOneServer {
  @Entity(name = "Book")
  @NaturalIdCache
  @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Book {
    @Id long id = 1;
    @NaturalId String isbn = "0-1";
    String title = "first";
    LocalDate published = LocalDate.of(2020, 1, 2);

    @ElementCollection
    @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<String> tags = new HashSet<>(Set.of("tag"));
  }

  private static SessionFactory factory(String timeout, String schema) {
    var settings = new Properties();
    settings.put("template.*", "shared=" + redis.uri() + ", shared.timeout=" + timeout);
    CachingProvider provider = Caching.getCachingProvider();
    var loader = new ClassLoader(HibernateTest.class.getClassLoader()) {};
    var configuration =
        new Configuration()
            .addAnnotatedClass(Book.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:books")
            .setProperty("hibernate.hbm2ddl.auto", schema)
            .setProperty("hibernate.generate_statistics", true)
            .setProperty("hibernate.cache.use_query_cache", true)
            .setProperty("hibernate.cache.region.factory_class", "jcache")
            .setProperty("hibernate.javax.cache.missing_cache_strategy", "create");
    configuration
        .getProperties()
        .put(
            "hibernate.javax.cache.cache_manager",
            provider.getCacheManager(provider.getDefaultURI(), loader, settings));
    return configuration.buildSessionFactory();
  }

  private static String read(SessionFactory factory) {
    return factory.fromTransaction(
        session -> {
          Book book = session.bySimpleNaturalId(Book.class).load("0-1");
          List<String> titles =
              session
                  .createSelectionQuery(
                      "select title from Book where published < :day", String.class)
                  .setParameter("day", LocalDate.of(2021, 1, 1))
                  .setCacheable(true)
                  .getResultList();
          return book.title + " " + book.tags + " " + titles;
        });
  }

  @Test
  void oneNodeReadsWhatTheOtherCachedAndSeesItsUpdates() {
    try (SessionFactory one = factory("30s", "create");
        SessionFactory two = factory("31s", "none")) {
      one.inTransaction(session -> session.persist(new Book()));
      eventually(
          () -> {
            assertThat(read(one)).isEqualTo("first [tag] [first]");
            two.getStatistics().clear();
            assertThat(read(two)).isEqualTo("first [tag] [first]");
            assertThat(two.getStatistics().getPrepareStatementCount()).isZero();
          });
      assertThat(two.getStatistics().getQueryCachePutCount()).isZero();
      assertThat(String.join("\n", redis.keys("*")))
          .contains("hibernate.id(", "hibernate.naturalId(", "default-update-timestamps-region");
      assertThat(redis.keys("*query-results*")).hasSize(1);

      one.inTransaction(session -> session.find(Book.class, 1L).title = "second");

      eventually(() -> assertThat(read(two)).isEqualTo("second [tag] [second]"));
    }
  }
}
