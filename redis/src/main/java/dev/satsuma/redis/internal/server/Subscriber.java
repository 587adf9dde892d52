package dev.satsuma.redis.internal.server;

/** What one cache hears from the servers. */
public interface Subscriber {
  /**
   * Returns what the names of the cache's keys and channel start with, up to their second colon.
   */
  String namespace();

  /** Returns the name of the cache's channel, less the server's suffix. */
  String channel();

  /** Returns whether the cache wants the messages of its channel now. */
  boolean isListening();

  /** Says that a tracked key has changed. It runs on an I/O thread, so it must not wait. */
  void invalidated(String name);

  /** Says that any key may have changed unseen. It must not wait either. */
  void trackingLost();

  /** Returns whether the cache logs the beginning and end of an outage itself. */
  boolean reportsOutages();

  /** Says that an attempt to connect to a master has failed. It must not wait. */
  void masterDown(Address address, String reason);

  /** Hands over a message of the cache's channel, in order. It runs on an I/O thread. */
  void message(byte[] message);
}
