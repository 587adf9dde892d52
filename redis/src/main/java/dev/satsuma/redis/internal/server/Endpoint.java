package dev.satsuma.redis.internal.server;

import java.time.Duration;
import java.util.List;

/** All that decides how to reach a deployment. Caches with equal endpoints share connections. */
public record Endpoint(Location location, Login sentinelLogin, Tls tls, Duration timeout) {
  /** Returns a message from a server or library without the passwords, which some quote. */
  String scrub(String message) {
    for (Secret secret : List.of(location.login().password(), sentinelLogin.password())) {
      message = secret.hideIn(message);
    }
    return message;
  }
}
