package dev.satsuma.examples.weld;

import dev.satsuma.cdi.NamedCache;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.inject.Inject;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** Asks for a price while it is changed and withdrawn, and prints how often the table was read. */
@Dependent
public class Shop {
  @Inject Prices prices;
  @Inject PriceTable table;
  @Inject CacheManager manager;

  @Inject
  @NamedCache("visits")
  Cache<String, Integer> visits;

  public static void main(String[] args) {
    try (SeContainer container = SeContainerInitializer.newInstance().initialize()) {
      container.select(Shop.class).get().trade().forEach(System.out::println);
    }
  }

  List<String> trade() {
    List<String> lines = new ArrayList<>();
    lines.add(quote("tea"));
    lines.add(quote("tea"));
    prices.set("tea", new BigDecimal("4.00"));
    lines.add(quote("tea"));
    prices.withdraw("tea");
    lines.add(quote("tea"));
    visits.put("today", lines.size());
    lines.add("visits: " + manager.getCache("visits").get("today"));
    return lines;
  }

  private String quote(String item) {
    try {
      return item + " costs " + prices.find(item) + ", reads: " + table.reads();
    } catch (NoSuchElementException e) {
      return e.getMessage() + ", reads: " + table.reads();
    }
  }
}
