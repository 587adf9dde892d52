package dev.satsuma.examples.hibernate;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.hibernate.annotations.Cache;
import org.hibernate.annotations.CacheConcurrencyStrategy;

/** An entity kept in the second-level cache. */
@Entity
@Cache(usage = CacheConcurrencyStrategy.READ_WRITE)
public class Book {
  @Id long id;
  String title = "";

  static Book of(long id, String title) {
    Book book = new Book();
    book.id = id;
    book.title = title;
    return book;
  }
}
