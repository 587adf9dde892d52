package dev.satsuma.examples.quarkus;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.inject.Inject;
import java.util.HashMap;
import java.util.Map;
import javax.cache.integration.CacheLoader;

/** A loader that is a bean, though only the settings name it. */
@ApplicationScoped
public class Greetings implements CacheLoader<String, String> {
  @Inject Clock clock;

  @Override
  public String load(String name) {
    return name + " at " + clock.tick();
  }

  @Override
  public Map<String, String> loadAll(Iterable<? extends String> names) {
    Map<String, String> loaded = new HashMap<>();
    names.forEach(name -> loaded.put(name, load(name)));
    return loaded;
  }
}
