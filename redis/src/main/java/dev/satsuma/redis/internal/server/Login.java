package dev.satsuma.redis.internal.server;

/** Who connects. An empty user is the server's default one. */
public record Login(String user, Secret password) {
  /** Gives the login for a connection that is about to be made. */
  interface Source {
    Login get() throws Failure;
  }
}
