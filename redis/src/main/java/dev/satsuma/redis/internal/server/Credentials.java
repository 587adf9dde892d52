package dev.satsuma.redis.internal.server;

import static java.util.Objects.requireNonNullElse;

import java.net.PasswordAuthentication;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A user's supplier of logins, which is asked for each new connection. Two of one class are equal,
 * so that the caches that name it share their connections.
 */
public record Credentials(Supplier<?> supplier) {
  /** Asks the supplier, on a thread that exists for this one call. */
  Login current() throws Failure {
    Thread.currentThread().setContextClassLoader(supplier.getClass().getClassLoader());
    Object supplied;
    try {
      supplied = supplier.get();
    } catch (RuntimeException e) {
      // The store of secrets may be away for a moment, so this counts as an outage.
      throw new Failure(Failure.Kind.BROKEN, "shared.credentials threw " + e);
    }
    if (!(supplied instanceof PasswordAuthentication login)) {
      throw new Failure(
          Failure.Kind.REFUSED, "shared.credentials gave no java.net.PasswordAuthentication");
    }
    return new Login(
        requireNonNullElse(login.getUserName(), ""), new Secret(new String(login.getPassword())));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Credentials that
        && supplier.getClass().equals(that.supplier.getClass());
  }

  @Override
  public int hashCode() {
    return supplier.getClass().hashCode();
  }

  @Override
  public String toString() {
    return supplier.getClass().getName();
  }
}
