package dev.satsuma.redis.internal.format;

import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Stored bytes that this node cannot turn into a key or a value. Readers take them for a miss. */
public final class UnreadableEntryException extends CacheException {
  private static final long serialVersionUID = 1;

  private final String reason;

  UnreadableEntryException(String message, String reason, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /** Returns what is wrong, without the entry's name. */
  public String reason() {
    return reason;
  }
}
