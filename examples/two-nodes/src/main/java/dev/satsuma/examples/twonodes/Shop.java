package dev.satsuma.examples.twonodes;

import java.util.List;
import java.util.concurrent.CountDownLatch;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryRemovedListener;

/**
 * One node of a shop. Start Redis, then {@code Shop stock} in one JVM and {@code Shop sell} in
 * another. Several may sell at once: no satsuma is sold twice. {@code Shop prices} shows an outage.
 */
public final class Shop {
  private static final String ITEM = "satsumas";

  private Shop() {}

  public static void main(String[] arguments) throws InterruptedException {
    String role = String.join(" ", arguments);
    if (!List.of("stock", "sell", "prices").contains(role)) {
      System.err.println("Usage: Shop stock | Shop sell | Shop prices");
      System.exit(2);
    }
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {

      switch (role) {
        case "stock" -> stockAndWait(stock(manager));
        case "sell" -> sellAll(stock(manager));
        default -> Prices.run(manager.getCache("prices", Integer.class, Integer.class));
      }
    }
  }

  private static Cache<String, Integer> stock(CacheManager manager) {
    return manager.getCache("stock", String.class, Integer.class);
  }

  private static void stockAndWait(Cache<String, Integer> stock) throws InterruptedException {
    var soldOut = new CountDownLatch(1);
    CacheEntryRemovedListener<String, Integer> listener = events -> soldOut.countDown();
    stock.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, false));

    stock.put(ITEM, 100);
    System.out.println("In stock: " + stock.get(ITEM));
    soldOut.await();
    System.out.println("Sold out. In stock: " + stock.get(ITEM));
  }

  private static void sellAll(Cache<String, Integer> stock) {
    int sold = 0;
    while (sellOne(stock)) {
      sold++;
    }
    System.out.println("Sold: " + sold);
  }

  private static boolean sellOne(Cache<String, Integer> stock) {
    return stock.invoke(
        ITEM,
        (entry, unused) -> {
          if (!entry.exists()) {
            return false;
          } else if (entry.getValue() == 1) {
            entry.remove();
          } else {
            entry.setValue(entry.getValue() - 1);
          }
          return true;
        });
  }
}
