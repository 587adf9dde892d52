package dev.satsuma.examples.twonodes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Scanner;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;

/**
 * A price service that keeps answering while Redis is away. It serves requests of its own until its
 * input ends, and checks each answer against its database. Kill Redis and start it again meanwhile.
 */
final class Prices {
  private static final int ITEMS = 50;
  private static final int REQUESTS_PER_LINE = 500;

  private final Map<Integer, Integer> database = new HashMap<>();
  private final Random random = new Random(1);
  private final Cache<Integer, Integer> cache;

  private Prices(Cache<Integer, Integer> cache) {
    this.cache = cache;
  }

  private enum Answer {
    FROM_CACHE,
    FROM_DATABASE,
    PRICE_CHANGED,
    STALE,
    ERROR
  }

  static void run(Cache<Integer, Integer> cache) throws InterruptedException {
    Thread input = new Thread(() -> new Scanner(System.in, UTF_8).findWithinHorizon("\\R", 0));
    input.start();
    cache.clear(); // What an earlier run has cached is from another database.
    var prices = new Prices(cache);
    System.out.println("Press Enter to stop.");
    while (input.isAlive()) {
      System.out.println(prices.serveSome());
    }
  }

  private String serveSome() throws InterruptedException {
    Map<Answer, Integer> counts = new EnumMap<>(Answer.class);
    for (int i = 0; i < REQUESTS_PER_LINE; i++) {
      counts.merge(serveOne(), 1, Integer::sum);
      Thread.sleep(1);
    }
    return "%d from the cache, %d from the database, %d changes, %d stale, %d errors"
        .formatted(Stream.of(Answer.values()).map(each -> counts.getOrDefault(each, 0)).toArray());
  }

  private Answer serveOne() {
    int item = random.nextInt(ITEMS);
    try {
      return random.nextInt(20) == 0 ? raisePrice(item) : lookUp(item);
    } catch (CacheException e) {
      return Answer.ERROR;
    }
  }

  private Answer raisePrice(int item) {
    cache.put(item, database.merge(item, 1, Integer::sum));
    return Answer.PRICE_CHANGED;
  }

  private Answer lookUp(int item) {
    Integer cached = cache.get(item);
    int price = database.getOrDefault(item, 0);
    if (cached == null) {
      cache.put(item, price);
      return Answer.FROM_DATABASE;
    }
    return cached == price ? Answer.FROM_CACHE : Answer.STALE;
  }
}
