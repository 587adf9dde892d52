package dev.satsuma.examples.weld;

import jakarta.enterprise.context.ApplicationScoped;
import java.math.BigDecimal;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Stands for a database, and counts its reads. */
@ApplicationScoped
public class PriceTable {
  private final Map<String, BigDecimal> rows =
      new ConcurrentHashMap<>(Map.of("tea", new BigDecimal("3.50")));
  private final AtomicInteger reads = new AtomicInteger();

  BigDecimal read(String item) {
    reads.incrementAndGet();
    BigDecimal price = rows.get(item);
    if (price == null) {
      throw new NoSuchElementException(item + " is not for sale");
    }
    return price;
  }

  void write(String item, BigDecimal price) {
    rows.put(item, price);
  }

  void delete(String item) {
    rows.remove(item);
  }

  int reads() {
    return reads.get();
  }
}
