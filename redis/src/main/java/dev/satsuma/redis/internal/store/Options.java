package dev.satsuma.redis.internal.store;

import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.Serialization;
import dev.satsuma.redis.Codec;
import dev.satsuma.redis.internal.format.JsonCodec;
import dev.satsuma.redis.internal.server.Credentials;
import dev.satsuma.redis.internal.server.Endpoint;
import dev.satsuma.redis.internal.server.Location;
import dev.satsuma.redis.internal.server.Login;
import dev.satsuma.redis.internal.server.Secret;
import dev.satsuma.redis.internal.server.Tls;
import java.nio.file.Path;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** The {@code shared} setting of one cache and its options. No error quotes a password. */
final class Options {
  static final List<String> NAMES =
      List.of(
          "allow",
          "codec",
          "credentials",
          "keyClasses",
          "keyCodec",
          "keyStore",
          "keyStorePassword",
          "lease",
          "leaseWait",
          "maxBytes",
          "maxDepth",
          "onFailure",
          "password",
          "prefix",
          "sentinelPassword",
          "sentinelUsername",
          "timeout",
          "trustStore",
          "trustStorePassword",
          "username");

  private static final Pattern DURATION = Pattern.compile("(\\d{1,9})(ms|s|m|h)");

  private final String cacheName;
  private final String uri;
  private final Map<String, String> given;

  Options(String cacheName, String uri, Map<String, String> given) {
    this.cacheName = cacheName;
    this.uri = uri;
    this.given = given;
    for (String name : given.keySet()) {
      if (!NAMES.contains(name)) {
        throw wrong("shared." + name, "there is no such option; there are " + NAMES);
      }
    }
  }

  Endpoint endpoint(ClassLoader loader) {
    Location location;
    try {
      location = Location.parse(uri);
    } catch (IllegalArgumentException e) {
      throw wrong("shared", String.valueOf(e.getMessage()));
    }
    for (String name : given.keySet()) {
      if (name.contains("Store") && !location.tls()) {
        throw wrong("shared." + name, "it is for TLS, so start the URI with rediss");
      } else if (name.startsWith("sentinel") && location.master() == null) {
        throw wrong("shared." + name, "it is for a redis-sentinel URI");
      }
    }
    Login login = location.login();
    Supplier<?> supplier = instantiate("credentials", Supplier.class, loader);
    if (supplier != null
        && (given.containsKey("username")
            || given.containsKey("password")
            || !login.equals(new Login("", Secret.NONE)))) {
      throw wrong("shared.credentials", "it supplies the login, so give no other user or password");
    }
    return new Endpoint(
        location.with(
            new Login(
                given.getOrDefault("username", login.user()),
                read("password", login.password(), Secret::new))),
        supplier == null ? null : new Credentials(supplier),
        new Login(given.getOrDefault("sentinelUsername", ""), secret("sentinelPassword")),
        new Tls(
            path("trustStore"),
            secret("trustStorePassword"),
            path("keyStore"),
            secret("keyStorePassword")),
        read("timeout", Duration.ofSeconds(3), Options::duration));
  }

  CacheClient.OnFailure onFailure() {
    return read(
        "onFailure",
        CacheClient.OnFailure.FAIL,
        text ->
            switch (text.toLowerCase(Locale.ROOT)) {
              case "fail" -> CacheClient.OnFailure.FAIL;
              case "bypass" -> CacheClient.OnFailure.BYPASS;
              default ->
                  throw new IllegalArgumentException("\"" + text + "\" is neither fail nor bypass");
            });
  }

  String prefix() {
    return given.getOrDefault("prefix", "satsuma");
  }

  Duration lease() {
    return read("lease", Duration.ofSeconds(10), Options::duration);
  }

  Duration leaseWait() {
    return read("leaseWait", Duration.ofSeconds(60), Options::duration);
  }

  ClassPatterns allow() {
    return read("allow", ClassPatterns.NONE, ClassPatterns::parse);
  }

  ClassPatterns keyClasses() {
    return read("keyClasses", ClassPatterns.NONE, ClassPatterns::parse);
  }

  int maxBytes() {
    return read("maxBytes", 16 << 20, text -> number(text, 256 << 20));
  }

  int maxDepth() {
    return read("maxDepth", Serialization.DEFAULT_MAX_DEPTH, text -> number(text, 10_000));
  }

  @SuppressWarnings("unchecked") // What it decodes is checked against the cache's types.
  @Nullable Codec<Object> codec(String option, Class<?> declared, ClassLoader loader) {
    if (!"json".equals(given.get(option))) {
      return instantiate(option, Codec.class, loader);
    }
    try {
      return new JsonCodec(declared, loader);
    } catch (IllegalArgumentException e) {
      throw wrong("shared." + option, String.valueOf(e.getMessage()));
    } catch (NoClassDefFoundError e) {
      throw wrong(
          "shared." + option,
          "json needs Jackson 3; add the dependency tools.jackson.core:jackson-databind ("
              + e
              + ")");
    }
  }

  private <T> @Nullable T instantiate(String option, Class<T> type, ClassLoader loader) {
    String name = given.get(option);
    if (name == null) {
      return null;
    }
    try {
      return Class.forName(name, true, loader).asSubclass(type).getConstructor().newInstance();
    } catch (ReflectiveOperationException | ClassCastException e) {
      CacheException wrong =
          wrong(
              "shared." + option,
              "name a public %s with a public constructor without arguments (%s)"
                  .formatted(type.getName(), e));
      wrong.addSuppressed(e);
      throw wrong;
    }
  }

  private Secret secret(String name) {
    return read(name, Secret.NONE, Secret::new);
  }

  private @Nullable Path path(String name) {
    return given.containsKey(name) ? read(name, Path.of(""), Path::of) : null;
  }

  private <T> T read(String name, T fallback, Function<String, T> parser) {
    String text = given.get(name);
    try {
      return text == null ? fallback : parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw wrong("shared." + name, String.valueOf(e.getMessage()));
    }
  }

  private static int number(String text, int most) {
    long number = text.matches("\\d{1,10}") ? Long.parseLong(text) : 0;
    if (number < 1 || number > most) {
      throw new IllegalArgumentException("\"" + text + "\" is not a number from 1 to " + most);
    }
    return (int) number;
  }

  private static Duration duration(String text) {
    Duration duration;
    Matcher simple = DURATION.matcher(text);
    try {
      duration =
          simple.matches()
              ? Duration.of(Long.parseLong(simple.group(1)), unit(simple.group(2)))
              : Duration.parse(text);
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException("\"" + text + "\" is not like 500ms, 5s or PT5S", e);
    }
    if (duration.compareTo(Duration.ofMillis(10)) < 0
        || duration.compareTo(Duration.ofDays(1)) > 0) {
      throw new IllegalArgumentException(text + " is not between 10ms and 24h");
    }
    return duration;
  }

  private static ChronoUnit unit(String suffix) {
    return switch (suffix) {
      case "ms" -> ChronoUnit.MILLIS;
      case "s" -> ChronoUnit.SECONDS;
      case "m" -> ChronoUnit.MINUTES;
      default -> ChronoUnit.HOURS;
    };
  }

  CacheException wrong(String option, String problem) {
    return new CacheException("Cache \"" + cacheName + "\": " + option + ": " + problem);
  }
}
