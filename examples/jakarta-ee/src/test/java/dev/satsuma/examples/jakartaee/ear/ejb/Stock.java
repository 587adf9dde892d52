package dev.satsuma.examples.jakartaee.ear.ejb;

import jakarta.ejb.Stateless;
import java.util.UUID;
import javax.cache.annotation.CacheResult;

/** An EJB in a module that the WARs share. */
@Stateless
public class Stock {
  @CacheResult(cacheName = "stock")
  public String count() {
    return UUID.randomUUID().toString();
  }
}
