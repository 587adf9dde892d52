package dev.satsuma.tiers.internal.storage;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Logs the first of each kind of trouble that one cache has, which costs it misses and no more. */
public final class Warnings {
  private static final Logger LOG = System.getLogger("dev.satsuma.tiers");

  /** The kinds of trouble. */
  public enum Kind {
    COLD_START,
    DISK,
    MEMORY,
    OVERSIZED_ENTRY,
    UNREADABLE_ENTRY,
    UNWRITABLE_ENTRY
  }

  private final String cacheName;
  private final Set<Kind> logged = ConcurrentHashMap.newKeySet();

  public Warnings(String cacheName) {
    this.cacheName = cacheName;
  }

  /** Logs a sentence whose subject is the cache, unless there has been one of this kind. */
  public void once(Kind kind, String predicate, @Nullable Throwable cause) {
    if (logged.add(kind)) {
      LOG.log(Level.WARNING, "Cache \"" + cacheName + "\" " + predicate, cause);
    }
  }

  void diskFailed(Exception cause) {
    once(
        Kind.DISK,
        "has lost entries on its disk, which may be full or damaged; they count as misses: "
            + cause.getMessage(),
        cause);
  }

  /** Logs no more, since operations that overlap a close are bound to fail. */
  void silence() {
    logged.addAll(EnumSet.allOf(Kind.class));
  }
}
