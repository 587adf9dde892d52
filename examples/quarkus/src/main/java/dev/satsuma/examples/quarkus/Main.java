package dev.satsuma.examples.quarkus;

import dev.satsuma.cdi.NamedCache;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import jakarta.inject.Inject;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** Calls each cached method and prints the answers. */
@QuarkusMain
public class Main implements QuarkusApplication {
  @Inject Desk desk;
  @Inject Clock clock;
  @Inject CacheManager manager;

  @Inject
  @NamedCache("tickets")
  Cache<Object, Integer> tickets;

  @Override
  public int run(String... args) {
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
    return 0;
  }

  private int reserve(String name) {
    return desk.reserve(name).toCompletableFuture().join();
  }
}
