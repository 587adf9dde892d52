package dev.satsuma.examples.jakartaee;

import jakarta.annotation.sql.DataSourceDefinition;
import jakarta.ejb.Stateless;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/** Each method joins its caller's transaction, or has one of its own. */
@DataSourceDefinition(
    name = "java:app/jdbc/shop",
    className = "org.h2.jdbcx.JdbcDataSource",
    url = "jdbc:h2:mem:shop;DB_CLOSE_DELAY=-1",
    user = "shop",
    password = "shop")
@Stateless
@CacheDefaults(cacheName = "prices")
public class Prices {
  @SuppressWarnings("NullAway.Init") // The server injects it.
  @PersistenceContext
  EntityManager database;

  @Inject Reads reads;

  @CacheResult
  public @Nullable Integer find(String name) {
    reads.add();
    Item item = database.find(Item.class, name);
    return item == null ? null : item.cents();
  }

  @CachePut
  public void set(String name, @CacheValue int cents) {
    database.merge(new Item(name, cents));
  }

  @CacheRemove
  public void withdraw(String name) {
    database
        .createQuery("delete from Item i where i.name = ?1")
        .setParameter(1, name)
        .executeUpdate();
  }

  @CacheRemoveAll
  public void withdrawAll() {
    database.createQuery("delete from Item").executeUpdate();
  }
}
