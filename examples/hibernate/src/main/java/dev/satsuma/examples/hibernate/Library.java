package dev.satsuma.examples.hibernate;

import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.hibernate.SessionFactory;
import org.hibernate.cfg.Configuration;

/**
 * Reads an H2 database through Hibernate and counts the SQL statements. No code here names Satsuma:
 * Hibernate finds it on the class path, and it finds {@code satsuma.properties}.
 */
public final class Library implements AutoCloseable {
  private static final long SHELF = 1;
  private static final Logger HIBERNATE_LOG = Logger.getLogger("org.hibernate");

  final SessionFactory database;

  /** Opens a library of three books with cold caches, adding {@code settings} to Hibernate's. */
  Library(Map<String, String> settings) {
    Configuration configuration =
        new Configuration()
            .addAnnotatedClass(Book.class)
            .addAnnotatedClass(Shelf.class)
            .setProperty("hibernate.connection.url", "jdbc:h2:mem:library")
            .setProperty("hibernate.hbm2ddl.auto", "create-only")
            .setProperty("hibernate.generate_statistics", "true")
            .setProperty("hibernate.cache.region.factory_class", "jcache")
            .setProperty("hibernate.cache.use_query_cache", "true")
            .setProperty("hibernate.javax.cache.missing_cache_strategy", "create");
    settings.forEach(configuration::setProperty);
    database = configuration.buildSessionFactory();
    Shelf shelf = new Shelf();
    shelf.id = SHELF;
    shelf.books.addAll(List.of(Book.of(1, "Emma"), Book.of(2, "Ivanhoe"), Book.of(3, "Kim")));
    database.inTransaction(session -> session.persist(shelf));
    database.getCache().evictEntityData();
  }

  public static void main(String[] args) {
    // Hibernate's start-up notes would bury the report.
    HIBERNATE_LOG.setLevel(Level.WARNING);
    run(System.out);
  }

  static void run(PrintStream out) {
    try (Library library = new Library(Map.of())) {
      out.printf("%-28s %14s %18s%n", "SQL statements", "first read", "next 100 reads");
      library.report(out, "a book by its id", () -> library.title(1));
      library.report(out, "the books of a shelf", library::shelved);
      library.report(out, "a query for all titles", library::titles);
      library.rename(1, "Persuasion");
      library.report(out, "that query after a change", library::titles);
      out.println("Titles now: " + library.titles());
    }
  }

  private void report(PrintStream out, String what, Runnable read) {
    out.printf("%-28s %14d %18d%n", what, statements(1, read), statements(100, read));
  }

  /** Returns the SQL statements that it takes to do some work so many times. */
  long statements(int times, Runnable work) {
    database.getStatistics().clear();
    for (int i = 0; i < times; i++) {
      work.run();
    }
    return database.getStatistics().getPrepareStatementCount();
  }

  String title(long book) {
    return database.fromTransaction(session -> session.find(Book.class, book).title);
  }

  List<String> shelved() {
    return database.fromTransaction(
        session ->
            session.find(Shelf.class, SHELF).books.stream().map(b -> b.title).sorted().toList());
  }

  List<String> titles() {
    return database.fromTransaction(
        session ->
            session
                .createSelectionQuery("select title from Book order by title", String.class)
                .setCacheable(true)
                .getResultList());
  }

  void rename(long book, String title) {
    database.inTransaction(session -> session.find(Book.class, book).title = title);
  }

  void shelve(Book book) {
    database.inTransaction(session -> session.find(Shelf.class, SHELF).books.add(book));
  }

  @Override
  public void close() {
    database.close();
  }
}
