package dev.satsuma.examples.outage;

import dev.satsuma.examples.outage.PriceServer.Health;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.jspecify.annotations.Nullable;

/**
 * Takes a price service through an outage of its source, with a plain cache and then with the
 * options for loading. The cache's clock jumps between the phases, so that nobody waits for expiry.
 */
public final class Outage {
  private static final List<String> PRODUCTS =
      IntStream.range(0, 20).mapToObj(number -> "product" + number).toList();

  /** In each phase, every product is asked for this many times in a row. */
  private static final int ROUNDS = 2;

  private static final String ROW = "%-10s %6s %6s %7s %6s %13s%n";

  private final PrintStream out;
  private final PriceServer server;
  private final PriceLoader loader;
  private final AtomicLong clock = new AtomicLong();
  private final SatsumaCache<String, Integer> prices;

  @SuppressWarnings("unchecked") // unwrap cannot take type arguments.
  private Outage(
      PrintStream out,
      PriceServer server,
      CacheManager manager,
      SatsumaConfiguration<String, Integer> configuration) {
    this.out = out;
    this.server = server;
    this.loader = new PriceLoader(server.uri());
    configuration
        .setExpireAfterWrite(Duration.ofMinutes(10))
        .setRefreshAfterWrite(Duration.ofMinutes(5))
        .setTickerFactory(() -> clock::get)
        .setCacheLoaderFactory(() -> loader)
        .setReadThrough(true);
    this.prices = manager.createCache("prices", configuration).unwrap(SatsumaCache.class);
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    run(System.out);
  }

  static void run(PrintStream out) throws IOException, InterruptedException {
    out.println("Without the options");
    run(out, new SatsumaConfiguration<>());

    out.println();
    out.println("With the options");
    SatsumaConfiguration<String, Integer> configuration = new SatsumaConfiguration<>();
    configuration
        .setLoadTimeout(Duration.ofSeconds(1))
        .setStaleIfError(Duration.ofHours(1))
        .setRefreshBatch(100)
        .setExpiryJitter(0.1);
    run(out, configuration);
  }

  private static void run(PrintStream out, SatsumaConfiguration<String, Integer> configuration)
      throws IOException, InterruptedException {
    URI uri = URI.create("urn:satsuma:default#outage");
    try (PriceServer server = new PriceServer();
        CacheManager manager = Caching.getCachingProvider().getCacheManager(uri, null)) {
      new Outage(out, server, manager, configuration).runPhases();
    }
  }

  private void runPhases() throws InterruptedException {
    out.printf(ROW, "phase", "fresh", "old", "errors", "calls", "longest wait");
    phase("cold", Health.WELL, Duration.ZERO);
    phase("refresh", Health.WELL, Duration.ofMinutes(6));
    phase("slow", Health.SLOW, Duration.ofMinutes(11));
    phase("dead", Health.DEAD, Duration.ofMinutes(11));
    phase("recovered", Health.WELL, Duration.ofMinutes(11));
  }

  private void phase(String name, Health health, Duration later) throws InterruptedException {
    clock.addAndGet(later.toNanos());
    server.setHealth(health);
    int price = server.raisePrice();
    List<@Nullable Integer> answers = new ArrayList<>();
    long longestWait = 0;
    for (int round = 0; round < ROUNDS; round++) {
      long start = System.nanoTime();
      for (var request : PRODUCTS.stream().map(prices::getAsync).toList()) {
        answers.add(answerOrNull(request));
      }
      longestWait = Math.max(longestWait, System.nanoTime() - start);
      if (health == Health.WELL) {
        awaitRefreshes(price);
      }
    }
    long errors = answers.stream().filter(answer -> answer == null).count();
    long fresh = answers.stream().filter(Integer.valueOf(price)::equals).count();
    long old = answers.size() - fresh - errors;
    String wait = TimeUnit.NANOSECONDS.toMillis(longestWait) + " ms";
    out.printf(ROW, name, fresh, old, errors, loader.takeCalls(), wait);
  }

  private static @Nullable Integer answerOrNull(CompletableFuture<@Nullable Integer> request)
      throws InterruptedException {
    try {
      return request.get();
    } catch (ExecutionException failed) {
      return null;
    }
  }

  /** Lets the work in the background end, so that its calls are counted in their own phase. */
  private void awaitRefreshes(Integer price) throws InterruptedException {
    for (int tries = 0; tries < 1000 && !allCachedAt(price); tries++) {
      Thread.sleep(10);
    }
  }

  private boolean allCachedAt(Integer price) {
    for (var entry : prices) {
      if (!entry.getValue().equals(price)) {
        return false;
      }
    }
    return true;
  }
}
