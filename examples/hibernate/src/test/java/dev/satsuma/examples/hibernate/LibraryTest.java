package dev.satsuma.examples.hibernate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import javax.cache.Cache;
import org.hibernate.cache.jcache.internal.JCacheRegionFactory;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LibraryTest {
  private static final String TIMESTAMPS = "default-update-timestamps-region";
  private static final Logger LOG = Logger.getLogger("dev.satsuma.settings");

  private final List<String> warnings = new ArrayList<>();
  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord line) {
          if (line.getLevel().equals(Level.WARNING)) {
            warnings.add(line.getMessage());
          }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  @BeforeEach
  void listen() {
    LOG.addHandler(handler);
  }

  @AfterEach
  void stopListening() {
    LOG.removeHandler(handler);
  }

  @Test
  void theProgramRunsSqlOnlyForFirstReads() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Library.run(new PrintStream(bytes, true, UTF_8));
    assertThat(bytes.toString(UTF_8).lines().map(line -> line.replaceAll(" +", " ")))
        .containsExactly(
            "SQL statements first read next 100 reads",
            "a book by its id 1 0",
            "the books of a shelf 2 0",
            "a query for all titles 1 0",
            "that query after a change 1 0",
            "Titles now: [Ivanhoe, Kim, Persuasion]");
    assertThat(warnings).isEmpty();
  }

  @Test
  void regionsThatStoreByValueSaveTheSameSqlAndShowEveryWrite() {
    try (Library library = open("regions/none.properties")) {
      assertThat(settings(library, Book.class.getName()).isStoreByValue()).isTrue();
      Runnable readAll =
          () -> {
            library.title(1);
            library.shelved();
            library.titles();
          };
      assertThat(library.statements(10, readAll)).isEqualTo(4);

      library.rename(1, "Persuasion");
      library.shelve(Book.of(4, "Lorna Doone"));
      assertThat(library.title(1)).isEqualTo("Persuasion");
      assertThat(library.shelved())
          .containsExactly("Ivanhoe", "Kim", "Lorna Doone", "Persuasion")
          .isEqualTo(library.titles());
      assertThat(library.statements(10, readAll)).isZero();
    }
  }

  @Test
  void aWildcardTemplateNeitherBoundsNorExpiresTimestampsSoNoQueryIsStale() {
    try (Library library = open("regions/tiny.properties")) {
      assertThat(settings(library, "default-query-results-region").getMaximumSize()).isEqualTo(1);
      assertThat(settings(library, TIMESTAMPS).getMaximumSize()).isNull();
      assertThat(settings(library, TIMESTAMPS).getExpireAfterWrite()).isNull();

      assertThat(library.titles()).contains("Emma");
      library.rename(1, "Persuasion");
      // In a region of one entry, this table's timestamp would push out that of the books.
      library.database.inTransaction(session -> session.persist(new Shelf()));
      assertThat(library.titles()).contains("Persuasion");
      assertThat(warnings).singleElement().asString().contains("satsuma.properties: is not read");
    }
  }

  @Test
  void anExplicitBoundOnTimestampsIsKeptWithOneWarning() {
    try (Library library = open("regions/bounded-timestamps.properties")) {
      assertThat(settings(library, TIMESTAMPS).getMaximumSize()).isEqualTo(5000);
      assertThat(warnings)
          .filteredOn(warning -> warning.contains(TIMESTAMPS))
          .singleElement()
          .asString()
          .contains("bounded-timestamps.properties", TIMESTAMPS, "stale query results");
    }
  }

  @Test
  void anEhcacheFileBoundsDeclaredAndCreatedRegions() {
    try (Library library = open("regions/ehcache.xml")) {
      assertThat(library.statements(5, () -> List.of(1, 2).forEach(library::title))).isEqualTo(2);
      assertThat(library.statements(1, () -> List.of(3, 1).forEach(library::title))).isEqualTo(2);
      assertThat(region(library, Book.class.getName()).unwrap(SatsumaCache.class).size())
          .isEqualTo(2);

      var collection = settings(library, Shelf.class.getName() + ".books");
      assertThat(collection.getMaximumSize()).isEqualTo(100);
      assertThat(collection.getExpireAfterWrite()).isEqualTo(Duration.ofMinutes(10));
      assertThat(settings(library, TIMESTAMPS).getMaximumSize()).isNull();
      assertThat(settings(library, TIMESTAMPS).getExpireAfterWrite()).isNull();
    }
  }

  private static Library open(String file) {
    return new Library(Map.of("hibernate.javax.cache.uri", file));
  }

  private static Cache<Object, Object> region(Library library, String name) {
    var caches = library.database.unwrap(SessionFactoryImplementor.class).getCache();
    return ((JCacheRegionFactory) caches.getRegionFactory()).getCacheManager().getCache(name);
  }

  @SuppressWarnings("unchecked") // A class literal cannot carry type arguments.
  private static SatsumaConfiguration<?, ?> settings(Library library, String name) {
    return region(library, name).getConfiguration(SatsumaConfiguration.class);
  }
}
