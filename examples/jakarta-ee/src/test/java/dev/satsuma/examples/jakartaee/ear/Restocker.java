package dev.satsuma.examples.jakartaee.ear;

import jakarta.enterprise.context.ApplicationScoped;
import javax.cache.annotation.CacheRemoveAll;

/** A WAR's bean that changes the shared EJB's cache. */
@ApplicationScoped
public class Restocker {
  @CacheRemoveAll(cacheName = "stock")
  public void restock() {}
}
