package dev.satsuma.examples.outage;

import static java.util.stream.Collectors.toMap;

import dev.satsuma.jcache.AsyncCacheLoader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Fetches prices over HTTP, and holds no thread while it waits for them. */
final class PriceLoader implements AsyncCacheLoader<String, Integer> {
  private static final Duration CLIENT_TIMEOUT = Duration.ofSeconds(2);

  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();
  private final AtomicInteger calls = new AtomicInteger();
  private final URI server;

  PriceLoader(URI server) {
    this.server = server;
  }

  @Override
  public CompletionStage<@Nullable Integer> loadAsync(String product) {
    return loadAllAsync(List.of(product)).<@Nullable Integer>thenApply(all -> all.get(product));
  }

  @Override
  public CompletionStage<Map<String, Integer>> loadAllAsync(Iterable<? extends String> products) {
    calls.incrementAndGet();
    URI uri = server.resolve("/?" + String.join(",", products));
    return client
        .sendAsync(
            HttpRequest.newBuilder(uri).timeout(CLIENT_TIMEOUT).build(), BodyHandlers.ofString())
        .thenApply(response -> parse(response.body()));
  }

  private static Map<String, Integer> parse(String body) {
    return body.lines()
        .map(line -> line.split("=", 2))
        .collect(toMap(parts -> parts[0], parts -> Integer.valueOf(parts[1])));
  }

  /** Returns the number of calls to the source since this was last asked. */
  int takeCalls() {
    return calls.getAndSet(0);
  }
}
