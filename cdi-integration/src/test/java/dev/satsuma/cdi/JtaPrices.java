package dev.satsuma.cdi;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import jakarta.transaction.Transactional;
import jakarta.transaction.Transactional.TxType;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;

/** A bean that is transactional in the way of an EJB. */
@ApplicationScoped
@Transactional
@CacheDefaults(cacheName = "prices")
public class JtaPrices {
  @Inject JtaDatabase database;

  @CacheResult
  public int find(int item) {
    return database.read(item);
  }

  @CacheResult(skipGet = true)
  public int reprice(@CacheKey int item, int cents) {
    database.write(item, cents);
    return cents;
  }

  @CachePut
  public void set(int item, @CacheValue int cents) {
    database.write(item, cents);
  }

  @CachePut
  @Transactional(TxType.REQUIRES_NEW)
  public void setApart(int item, @CacheValue int cents) {
    database.write(item, cents);
  }

  @CacheRemove
  public void change(@CacheKey int item, int cents) {
    database.write(item, cents);
  }

  @CacheRemove(afterInvocation = false)
  public void removeThenChange(@CacheKey int item, int cents) {
    database.write(item, cents);
  }

  @CacheRemoveAll
  public void changeAndRemoveAll(int item, int cents) {
    database.write(item, cents);
  }
}
