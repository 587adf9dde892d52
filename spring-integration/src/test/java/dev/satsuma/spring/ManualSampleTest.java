package dev.satsuma.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;

/** Runs the annotated methods of docs/spring.md. */
class ManualSampleTest {
  static class Database {
    private final Map<String, String> titles = new HashMap<>(Map.of("1", "First Impressions"));
    private int reads;

    String title(String isbn) {
      reads++;
      return titles.get(isbn);
    }

    void rename(String isbn, String title) {
      titles.put(isbn, title);
    }
  }

  static class Books {
    private final Database database;

    Books(Database database) {
      this.database = database;
    }

    @Cacheable(cacheNames = "books", sync = true)
    public String title(String isbn) {
      return database.title(isbn);
    }

    @CacheEvict(cacheNames = "books", key = "#p0")
    public void rename(String isbn, String title) {
      database.rename(isbn, title);
    }
  }

  @Test
  void aTitleIsReadOnceUntilTheBookIsRenamed() {
    try (var context = Apps.app(Database.class, Books.class).run()) {
      Books books = context.getBean(Books.class);

      assertThat(books.title("1")).isEqualTo("First Impressions");
      assertThat(books.title("1")).isEqualTo("First Impressions");
      books.rename("1", "Pride and Prejudice");
      assertThat(books.title("1")).isEqualTo("Pride and Prejudice");
      assertThat(context.getBean(Database.class).reads).isEqualTo(2);
    }
  }
}
