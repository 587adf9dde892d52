package dev.satsuma.examples.readthrough;

import java.io.Closeable;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;

/** Adds up a product's sales in an H2 database of its own. The cache closes it. */
final class SalesLoader implements CacheLoader<Integer, Long>, Closeable {
  static final int PRODUCTS = 5_000;

  private final Connection connection;

  SalesLoader() {
    try {
      connection = DriverManager.getConnection("jdbc:h2:mem:");
      try (Statement setUp = connection.createStatement()) {
        setUp.execute(
            "create table sale as select mod(x, "
                + PRODUCTS
                + ") product, mod(x, 97) cents"
                + " from system_range(1, 100000)");
        setUp.execute("create index on sale(product)");
      }
    } catch (SQLException e) {
      throw new CacheLoaderException(e);
    }
  }

  @Override
  public Long load(Integer product) {
    try (PreparedStatement query =
        connection.prepareStatement("select sum(cents) from sale where product = ?")) {
      query.setInt(1, product);
      try (ResultSet rows = query.executeQuery()) {
        rows.next();
        return rows.getLong(1);
      }
    } catch (SQLException e) {
      throw new CacheLoaderException(e);
    }
  }

  @Override
  public Map<Integer, Long> loadAll(Iterable<? extends Integer> products) {
    Map<Integer, Long> totals = new HashMap<>();
    products.forEach(product -> totals.put(product, load(product)));
    return totals;
  }

  @Override
  public void close() throws IOException {
    try {
      connection.close();
    } catch (SQLException e) {
      throw new IOException(e);
    }
  }
}
