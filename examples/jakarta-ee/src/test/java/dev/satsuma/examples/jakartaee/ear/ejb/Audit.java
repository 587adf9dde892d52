package dev.satsuma.examples.jakartaee.ear.ejb;

import jakarta.ejb.Stateless;
import jakarta.inject.Inject;
import javax.cache.CacheManager;

/** An EJB that injects the manager itself. */
@Stateless
public class Audit {
  @Inject CacheManager manager;

  public Iterable<String> caches() {
    return manager.getCacheNames();
  }
}
