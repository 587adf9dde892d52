package dev.satsuma.redis.internal.server;

import javax.cache.CacheException;

/** A request that Redis did not carry out, or did not answer. */
public final class ServerException extends CacheException {
  private static final long serialVersionUID = 1;

  private final Kind kind;

  /** Why the request failed. */
  public enum Kind {
    /** The server cannot be reached or is not ready. A write that was sent may have been made. */
    UNAVAILABLE,

    /** The server is over its {@code maxmemory}, and changed nothing. */
    FULL,

    /** The server gave another error, such as a missing right, and changed nothing. */
    REFUSED
  }

  public ServerException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
