package dev.satsuma.redis.internal.server;

/** Where one server listens. */
public record Address(String host, int port) {
  /** Reads an address as a Cluster gives it, in which no host stands for the source's own. */
  static Address announced(String host, int port, Address source) {
    return new Address(host.isEmpty() || host.equals("?") ? source.host() : host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? '[' + host + ']' : host) + ':' + port;
  }
}
