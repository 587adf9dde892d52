package dev.satsuma.jcache.internal.store;

/** How a store stands with its server. The MXBean shows these names, so they are public. */
public enum SharedState {
  LOCAL,
  CONNECTED,
  DISCONNECTED,
  BYPASSING
}
