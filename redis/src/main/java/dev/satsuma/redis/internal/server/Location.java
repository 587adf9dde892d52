package dev.satsuma.redis.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the {@code shared} URI says. It is read here, since the errors of {@code java.net.URI} and
 * of Lettuce quote the text, password and all.
 *
 * @param master the name by which the seeds, being Sentinels, know the master; otherwise null
 */
public record Location(
    boolean tls, List<Address> seeds, int database, @Nullable String master, Login login) {
  private static final Pattern URI =
      Pattern.compile(
          "(?i)redis(?<tls>s)?(?<sentinel>-sentinel)?://(?:(?<login>.*)@)?(?<hosts>[^/#?@]+)"
              + "(?:/(?<database>\\d{0,9}))?(?:#(?<master>[^@]+))?");
  private static final Pattern HOST =
      Pattern.compile("(?:\\[(?<six>[\\p{XDigit}:.]+)]|(?<name>[\\w.-]+))(?::(?<port>\\d{1,5}))?");

  /**
   * Reads a URI.
   *
   * @throws IllegalArgumentException if it is malformed; the message quotes none of it
   */
  public static Location parse(String text) {
    Matcher uri = URI.matcher(text.strip());
    if (!uri.matches()) {
      throw new IllegalArgumentException(
          "expected redis://[[user]:password@]host[:port][/database], rediss://... for TLS, or"
              + " redis-sentinel://host[:port][;host[:port]...]#master");
    }
    boolean sentinel = uri.group("sentinel") != null;
    String master = uri.group("master");
    if (sentinel == (master == null)) {
      throw new IllegalArgumentException(
          "a redis-sentinel URI, and no other, ends in # and the name of the master");
    }
    List<Address> seeds = new ArrayList<>();
    for (String host : uri.group("hosts").split("[;,]", -1)) {
      seeds.add(address(host, sentinel ? 26379 : 6379));
    }
    String database = uri.group("database");
    return new Location(
        uri.group("tls") != null,
        List.copyOf(seeds),
        database == null || database.isEmpty() ? 0 : Integer.parseInt(database),
        master == null ? null : decode(master),
        login(uri.group("login")));
  }

  private static Address address(String text, int defaultPort) {
    Matcher host = HOST.matcher(text);
    if (host.matches()) {
      int port = host.group("port") == null ? defaultPort : Integer.parseInt(host.group("port"));
      String name = host.group(host.group("six") != null ? "six" : "name");
      if (port >= 1 && port <= 65_535) {
        return new Address(name.toLowerCase(Locale.ROOT), port);
      }
    }
    throw new IllegalArgumentException(
        "a server is not written host or host:port, with a port from 1 to 65535");
  }

  private static Login login(@Nullable String text) {
    if (text == null) {
      return new Login("", Secret.NONE);
    }
    int colon = text.indexOf(':');
    return new Login(
        colon < 0 ? "" : decode(text.substring(0, colon)),
        new Secret(decode(text.substring(colon + 1))));
  }

  @SuppressWarnings("UnusedException") // The cause quotes the text.
  private static String decode(String text) {
    try {
      return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("a % is not followed by two hex digits; write it as %25");
    }
  }

  public Location with(Login other) {
    return new Location(tls, seeds, database, master, other);
  }
}
