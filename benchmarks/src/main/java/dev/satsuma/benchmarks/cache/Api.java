package dev.satsuma.benchmarks.cache;

import java.util.Locale;

/** The way into a cache. */
public enum Api {
  JCACHE,
  NATIVE;

  /** Returns the name used on the command line and in results. */
  public String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  public static Api of(String id) {
    return valueOf(id.toUpperCase(Locale.ROOT));
  }
}
