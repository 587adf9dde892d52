package dev.satsuma.redis.internal.server;

/** A password, which does not print. An empty one stands for none. */
public record Secret(String text) {
  public static final Secret NONE = new Secret("");

  boolean isSet() {
    return !text.isEmpty();
  }

  String hideIn(String message) {
    return isSet() ? message.replace(text, toString()) : message;
  }

  @Override
  public String toString() {
    return "***";
  }
}
