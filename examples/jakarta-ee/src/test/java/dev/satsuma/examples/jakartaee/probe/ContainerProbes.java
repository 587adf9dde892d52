package dev.satsuma.examples.jakartaee.probe;

import dev.satsuma.examples.jakartaee.Prices;
import dev.satsuma.jcache.SatsumaConfiguration;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.validation.ConstraintViolationException;
import java.io.IOException;
import java.util.Set;
import java.util.stream.StreamSupport;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.spi.CachingProvider;

/** What the container gives the caches, and they give it. */
@Dependent
public class ContainerProbes {
  @Inject CacheManager manager;
  @Inject CachingProvider provider;
  @Inject Prices prices;
  @Inject Desk desk;
  @Inject Backend.Journal journal;

  public String provider() {
    prices.find("any");
    Cache<Object, Object> cache = manager.getCache("prices");
    boolean isDefault = provider.getCacheManager() == cache.getCacheManager();
    return provider.getDefaultURI() + ", " + bound(cache) + ", default " + isDefault;
  }

  public String config() {
    return bound(manager.getCache("configured"));
  }

  @SuppressWarnings("unchecked")
  private static String bound(Cache<Object, Object> cache) {
    return "bound " + cache.getConfiguration(SatsumaConfiguration.class).getMaximumSize();
  }

  public String components() {
    boolean hit = desk.ticket("ann").equals(desk.ticket("ANN"));
    return "hit "
        + hit
        + ", entries "
        + StreamSupport.stream(manager.getCache("tickets").spliterator(), false).count();
  }

  public String loadAll() throws Exception {
    var done = new CompletionListenerFuture();
    manager.getCache("loaded").loadAll(Set.of("bulk"), true, done);
    done.get();
    return journal.next();
  }

  /** A busy server may be slow to begin one task, so this asks again until it does. */
  public String managedThread() throws Exception {
    Waiting.until(
        () -> {
          loadAll();
          return !journal.lastThread().startsWith("satsuma");
        });
    return "the server's";
  }

  public String refresh() throws Exception {
    Cache<String, String> cache = manager.getCache("refreshed");
    cache.get("key");
    String miss = journal.next();
    Thread.sleep(2);
    cache.get("key");
    return miss + ", " + journal.next();
  }

  /** Nothing touches the cache after the put, so that its timer has to find the expiry. */
  public String writeAndExpiry() throws Exception {
    manager.getCache("written").put("key", "value");
    return journal.next() + ", " + journal.next();
  }

  public String fallback() throws Exception {
    String failed =
        desk.forecast(
            "here",
            () -> {
              throw new IOException("The source is down");
            });
    return failed
        + ", "
        + desk.forecast("here", () -> "sun")
        + ", "
        + desk.forecast("here", () -> "rain");
  }

  public String validation() {
    desk.book("ann", 2);
    try {
      desk.book("ann", -1);
      return "accepted";
    } catch (ConstraintViolationException expected) {
      return desk.seats("ann") < 0 ? "cached" : "not cached";
    }
  }
}
