package dev.satsuma.examples.jakartaee.ear;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import java.net.URI;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;

/** An application's own manager. */
@ApplicationScoped
public class ManagerProducer {
  @Produces
  @ApplicationScoped
  CacheManager manager(CachingProvider provider) {
    return provider.getCacheManager(
        URI.create("classpath:shop.properties"), getClass().getClassLoader());
  }

  void close(@Disposes CacheManager manager) {
    manager.close();
  }
}
