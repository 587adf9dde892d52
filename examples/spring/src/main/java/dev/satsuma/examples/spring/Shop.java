package dev.satsuma.examples.spring;

import static java.util.Objects.requireNonNull;

import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.cache.annotation.EnableCaching;

/** An application written for Ehcache, with Satsuma's jar in its place and nothing else changed. */
@EnableCaching
@SpringBootApplication(proxyBeanMethods = false)
public class Shop {
  public static void main(String[] args) {
    try (var context = SpringApplication.run(Shop.class, args)) {
      Prices prices = context.getBean(Prices.class);

      System.out.println("Cache \"prices\" is declared in ehcache.xml, and holds 10 entries.");
      askFiveTimes(prices, "price of tea+cup", () -> prices.price("tea+cup"));
      askFiveTimes(prices, "price of cup", () -> prices.price("cup"));
      askFiveTimes(prices, "price of unicorn", () -> prices.price("unicorn"));
      askFiveTimes(prices, "total of 10 items", () -> total(prices, "a", 10));
      askFiveTimes(prices, "total of 11 items", () -> total(prices, "b", 11));

      System.out.println("Cache \"offers\" is created by Spring, and stores copies.");
      askFiveTimes(prices, "offers on tea", () -> prices.offers("tea"));
      requireNonNull(prices.offers("tea")).clear();
      askFiveTimes(prices, "after emptying a copy", () -> prices.offers("tea"));
      askFiveTimes(prices, "offers on cup", () -> prices.offers("cup"));
    }
  }

  private static int total(Prices prices, String aisle, int items) {
    return IntStream.range(0, items).map(i -> requireNonNull(prices.price(aisle + i))).sum();
  }

  private static void askFiveTimes(Prices prices, String what, Supplier<@Nullable Object> call) {
    Object answer = null;
    for (int i = 0; i < 5; i++) {
      answer = call.get();
    }
    System.out.printf(
        "  %-22s %-14s look-ups when asked 5 times: %d%n", what, answer, prices.takeLookups());
  }
}
