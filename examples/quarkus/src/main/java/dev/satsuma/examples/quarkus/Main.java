package dev.satsuma.examples.quarkus;

import dev.satsuma.cdi.NamedCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import jakarta.inject.Inject;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;

/** Calls each cached method and prints the answers. */
@QuarkusMain
public class Main implements QuarkusApplication {
  @Inject Desk desk;
  @Inject Clock clock;
  @Inject Bank bank;
  @Inject CacheManager manager;
  @Inject CachingProvider provider;

  @Inject
  @NamedCache("tickets")
  Cache<Object, Integer> tickets;

  @Override
  public int run(String... args) throws Exception {
    System.out.println("result " + desk.ticket("ann") + " " + desk.ticket("ANN"));
    desk.assign("ann", 7);
    System.out.println("put " + desk.ticket("ann") + " " + tickets.iterator().next().getValue());
    desk.cancel("ann");
    System.out.println("remove " + desk.ticket("ann"));
    desk.cancelAll();
    System.out.println("removeAll " + desk.ticket("ann"));
    System.out.println("stage " + reserve("bob") + " " + reserve("bob"));
    System.out.println("class " + clock.tick() + " " + clock.tick());
    System.out.println("manager " + manager.getCache("ticks").getName());
    System.out.println("provider " + provider.getDefaultURI());
    System.out.println("loader " + manager.getCache("greetings").get("ann"));
    System.out.println("bounds " + bound("ticks") + " " + bound("greetings"));
    bank.tour();
    return 0;
  }

  @SuppressWarnings("unchecked") // The standard's method takes a raw class.
  private String bound(String name) {
    return String.valueOf(
        manager.getCache(name).getConfiguration(SatsumaConfiguration.class).getMaximumSize());
  }

  private int reserve(String name) {
    return desk.reserve(name).toCompletableFuture().join();
  }
}
