package dev.satsuma.examples.jakartaee.probe;

import static jakarta.ejb.TransactionAttributeType.REQUIRES_NEW;

import dev.satsuma.examples.jakartaee.Prices;
import jakarta.ejb.AsyncResult;
import jakarta.ejb.Asynchronous;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionAttribute;
import jakarta.inject.Inject;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheResult;

/** An EJB with the kinds of method that the shop lacks. */
@Stateless
public class Clerk {
  @Inject Prices prices;

  @TransactionAttribute(REQUIRES_NEW)
  public Integer findApart(String name) {
    return prices.find(name);
  }

  @TransactionAttribute(REQUIRES_NEW)
  public void setApart(String name, int cents) {
    prices.set(name, cents);
  }

  @CacheResult(cacheName = "work")
  public String work(@CacheKey String key, Callable<String> body) throws Exception {
    return body.call();
  }

  @Asynchronous
  @CacheResult(cacheName = "later")
  public Future<String> later(String key) {
    return new AsyncResult<>(UUID.randomUUID().toString());
  }
}
