package dev.satsuma.examples.spring;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.context.annotation.Lazy;
import org.springframework.stereotype.Service;

/** Prices in cents. Each run of a method's body stands for a slow look-up, and is counted. */
@Service
public class Prices {
  private final AtomicInteger lookups = new AtomicInteger();
  private final Prices cached;

  /** Takes its own proxy, as only calls through that are cached. */
  public Prices(@Lazy Prices cached) {
    this.cached = cached;
  }

  /** Prices an item, or a bundle such as {@code tea+cup} by nested calls on the same cache. */
  @Cacheable(cacheNames = "prices", sync = true)
  public @Nullable Integer price(String item) {
    lookups.incrementAndGet();
    if (item.contains("+")) {
      return Arrays.stream(item.split("\\+"))
          .mapToInt(part -> requireNonNullElse(cached.price(part), 0))
          .sum();
    }
    return item.equals("unicorn") ? null : Integer.valueOf(100 * item.length());
  }

  /** Returns an item's offers in a list that the caller may change, or null if it has none. */
  @Cacheable(cacheNames = "offers", sync = true)
  public @Nullable List<String> offers(String item) {
    lookups.incrementAndGet();
    return item.equals("tea") ? new ArrayList<>(List.of("two for one")) : null;
  }

  /** Returns the look-ups since this was last called. */
  public int takeLookups() {
    return lookups.getAndSet(0);
  }
}
