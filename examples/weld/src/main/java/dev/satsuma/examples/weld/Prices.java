package dev.satsuma.examples.weld;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.math.BigDecimal;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;

/** The price table behind a cache. */
@ApplicationScoped
@CacheDefaults(cacheName = "prices")
public class Prices {
  @Inject PriceTable table;

  @CacheResult
  public BigDecimal find(String item) {
    return table.read(item);
  }

  @CachePut
  public void set(String item, @CacheValue BigDecimal price) {
    table.write(item, price);
  }

  @CacheRemove
  public void withdraw(String item) {
    table.delete(item);
  }
}
