package dev.satsuma.examples.jakartaee;

import dev.satsuma.examples.jakartaee.server.GlassFish;
import dev.satsuma.examples.jakartaee.server.Server;
import java.nio.file.Path;
import java.util.List;

/** Starts the shop on an embedded GlassFish, and shows a hit, a commit and a rollback. */
public final class Demo {
  private Demo() {}

  public static void main(String[] arguments) throws Exception {
    Server server = GlassFish.embedded();
    try {
      server.start();
      if (!server.deploy(Path.of("target/shop.war"))) {
        throw new IllegalStateException("The shop did not deploy:\n" + server.recentLog());
      }
      tour(server).forEach(System.out::println);
    } finally {
      server.stop();
    }
  }

  static List<String> tour(Server server) throws Exception {
    return List.of(
        step(server, "A miss", "GET", "tea"),
        step(server, "A commit", "PUT", "tea=300,jam=450"),
        step(server, "A hit", "GET", "tea"),
        step(server, "A rollback", "PUT", "tea=999,jam=free"),
        step(server, "Still a hit", "GET", "tea"));
  }

  private static String step(Server server, String title, String method, String path)
      throws Exception {
    var response = server.send(method, "/shop/api/prices/" + path);
    String answer =
        response.statusCode() == 200 ? response.body() : "HTTP " + response.statusCode();
    return "%-12s %s %-17s -> %s".formatted(title, method, path, answer);
  }
}
