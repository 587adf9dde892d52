package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaConfiguration;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OrderColumn;
import java.io.Serializable;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;
import org.hibernate.Hibernate;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.CacheConcurrencyStrategy;
import org.hibernate.annotations.NaturalId;
import org.hibernate.annotations.NaturalIdCache;
import org.hibernate.annotations.SortNatural;
import org.hibernate.cfg.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two session factories on one database, whose second-level caches are shared by one setting. */
@SuppressWarnings({"deprecation", "removal", "serial"})
class HibernateTest extends OnOneServer {
  @Entity(name = "Book")
  @NaturalIdCache
  @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
  static class Book implements Serializable {
    private static final long serialVersionUID = 1;

    @Id long id = 1;
    @NaturalId String isbn = "0-1";
    String title = "first";
    LocalDate published = LocalDate.of(2020, 1, 2);

    @ElementCollection
    @org.hibernate.annotations.Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
    Set<String> tags = new HashSet<>(Set.of("tag"));

    @ElementCollection List<String> reviews = new ArrayList<>(List.of("good"));
    @ElementCollection Map<String, Integer> prices = new HashMap<>(Map.of("EUR", 3));
    @ElementCollection @SortNatural SortedSet<String> shops = new TreeSet<>(Set.of("shop"));
    @ElementCollection @OrderColumn List<String> chapters = new ArrayList<>(List.of("one"));

    @ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.PERSIST)
    Author author = new Author();
  }

  @Entity(name = "Author")
  static class Author implements Serializable {
    private static final long serialVersionUID = 1;

    @Id long id = 1;
  }

  private static SessionFactory factory(String timeout, String schema) {
    return factory(redis.uri(), timeout, schema);
  }

  static SessionFactory factory(String uri, String timeout, String schema) {
    var settings = new Properties();
    settings.put("template.*", "shared=" + uri + ", shared.timeout=" + timeout);
    CachingProvider provider = Caching.getCachingProvider();
    var loader = new ClassLoader(HibernateTest.class.getClassLoader()) {};
    var configuration =
        new Configuration()
            .addAnnotatedClass(Book.class)
            .addAnnotatedClass(Author.class)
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

  static String read(SessionFactory factory) {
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

  @ParameterizedTest
  @ValueSource(
      strings = {
        "title",
        "id",
        "published",
        "true",
        "1.5",
        "cast(1 as double precision)",
        "localtimestamp",
        "localtime",
        "cast(1 as smallint)",
        "title, id"
      })
  void theResultOfANativeQueryIsCached(String columns) {
    try (SessionFactory factory = factory("30s", "create")) {
      factory.inTransaction(session -> session.persist(new Book()));
      Supplier<List<?>> query =
          () ->
              factory.fromTransaction(
                  session ->
                      session
                          .createNativeQuery("select " + columns + " from Book")
                          .setCacheable(true)
                          .getResultList());
      List<?> first = query.get();

      assertThat(query.get().toArray()).isEqualTo(first.toArray());
      assertThat(factory.getStatistics().getQueryCacheHitCount()).isOne();
    }
  }

  @Test
  void anEntityWithCollectionsAndAProxyCanBeAValue() {
    Consumer<SatsumaConfiguration<String, Book>> allowing =
        c -> c.setSharedOption("allow", HibernateTest.class.getName() + "$*");
    try (SessionFactory factory = factory("30s", "create")) {
      factory.inTransaction(session -> session.persist(new Book()));
      factory.inTransaction(
          session -> {
            Book book = session.find(Book.class, 1L);
            Stream.of(book.tags, book.reviews, book.prices, book.shops, book.chapters)
                .forEach(Hibernate::initialize);
            node(allowing.andThen(c -> c.setStoreByValue(false))).put("k", book);
          });
      Book read = node(allowing.andThen(c -> c.setStoreByValue(false))).get("k");

      assertThat(List.of(read.tags, read.reviews, read.prices, read.shops, read.chapters))
          .hasToString("[[tag], [good], {EUR=3}, [shop], [one]]");
      assertThat(Hibernate.isInitialized(read.author)).isFalse();
    }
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
