package dev.satsuma.cache.internal.load;

import static java.util.Objects.requireNonNull;

/** What a loader, weigher or expiry rule threw, or what ended a wait for them. */
public final class LoadException extends Exception {
  private static final long serialVersionUID = 1;

  LoadException(Throwable reason) {
    super(null, reason, /* enableSuppression= */ false, /* writableStackTrace= */ false);
  }

  public Throwable reason() {
    return requireNonNull(getCause());
  }
}
