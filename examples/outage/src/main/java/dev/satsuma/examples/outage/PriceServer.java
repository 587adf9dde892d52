package dev.satsuma.examples.outage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.stream.Stream;

/** The source: {@code GET /?tea,rice} gives a line such as {@code tea=3} for each product. */
final class PriceServer implements AutoCloseable {
  enum Health {
    WELL,
    /** It takes requests, and does not answer before its clients give up. */
    SLOW,
    /** It drops each connection. It keeps its port, so that no other program can get the calls. */
    DEAD
  }

  private final HttpServer server;
  private volatile Health health = Health.WELL;
  private volatile int price;

  PriceServer() throws IOException {
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    server = HttpServer.create(new InetSocketAddress(loopback, 0), /* backlog= */ 100);
    server.createContext("/", this::handle);
    server.start();
  }

  URI uri() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }

  void setHealth(Health health) {
    this.health = health;
  }

  /** Raises the price of every product, so that an old answer can be told from a fresh one. */
  int raisePrice() {
    int raised = price + 1;
    price = raised;
    return raised;
  }

  private void handle(HttpExchange exchange) throws IOException {
    switch (health) {
      case WELL -> answer(exchange);
      case SLOW -> {}
      case DEAD -> exchange.close();
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] body =
          Stream.of(exchange.getRequestURI().getQuery().split(","))
              .map(product -> product + "=" + price)
              .collect(joining("\n"))
              .getBytes(UTF_8);
      exchange.sendResponseHeaders(200, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
