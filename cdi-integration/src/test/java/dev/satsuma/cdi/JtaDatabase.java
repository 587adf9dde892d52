package dev.satsuma.cdi;

import jakarta.annotation.PostConstruct;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.XAConnection;
import org.h2.jdbcx.JdbcDataSource;

/** A table of prices in H2, whose statements take part in the thread's JTA transaction. */
@Singleton
public class JtaDatabase {
  final AtomicInteger reads = new AtomicInteger();

  @Inject TransactionManager jta;
  @Inject TransactionSynchronizationRegistry registry;
  private final JdbcDataSource source = new JdbcDataSource();

  @PostConstruct
  void create() {
    source.setURL("jdbc:h2:mem:prices;DB_CLOSE_DELAY=-1;LOCK_TIMEOUT=20000");
    execute("create table if not exists price (item int primary key, cents int)");
  }

  /** Gives the items 0 to 7 a price of 0. */
  void reset() {
    execute("merge into price select x, 0 from system_range(0, 7)");
    reads.set(0);
  }

  int read(int item) {
    reads.incrementAndGet();
    return execute("select cents from price where item = " + item);
  }

  int readForUpdate(int item) {
    return execute("select cents from price where item = " + item + " for update");
  }

  void write(int item, int cents) {
    execute("update price set cents = " + cents + " where item = " + item);
  }

  private Integer execute(String sql) {
    try {
      if (jta.getStatus() != Status.STATUS_NO_TRANSACTION) {
        return execute(enlisted(), sql);
      }
      try (Connection connection = source.getConnection()) {
        return execute(connection, sql);
      }
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private static Integer execute(Connection connection, String sql) throws SQLException {
    try (var statement = connection.createStatement()) {
      if (!statement.execute(sql)) {
        return null;
      }
      try (var rows = statement.getResultSet()) {
        return rows.next() ? rows.getInt(1) : null;
      }
    }
  }

  private Connection enlisted() throws Exception {
    if (registry.getResource(this) instanceof Connection known) {
      return known;
    }
    XAConnection xa = source.getXAConnection();
    Connection connection = xa.getConnection();
    jta.getTransaction().enlistResource(xa.getXAResource());
    jta.getTransaction()
        .registerSynchronization(
            new Synchronization() {
              @Override
              public void beforeCompletion() {}

              @Override
              public void afterCompletion(int status) {
                try {
                  xa.close();
                } catch (SQLException e) {
                  throw new IllegalStateException(e);
                }
              }
            });
    registry.putResource(this, connection);
    return connection;
  }
}
