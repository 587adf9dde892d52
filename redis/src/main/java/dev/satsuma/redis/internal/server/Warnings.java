package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.WARNING;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** Logs each cause of trouble once, however many calls meet it. */
public final class Warnings {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");
  private static final int MAX_CAUSES = 256;

  /** The numbers and quoted data in which two reports of one cause can differ. */
  private static final Pattern DETAILS = Pattern.compile("-?\\b\\p{XDigit}+\\b|(?<=token )'.*");

  private final Set<String> logged = ConcurrentHashMap.newKeySet();

  /** Logs a message, unless one like it has been logged. */
  public void once(String message) {
    once(message, message);
  }

  /** Logs a message, unless one with a like cause has been logged. */
  public void once(String cause, String message) {
    if (logged.size() < MAX_CAUSES && logged.add(DETAILS.matcher(cause).replaceAll(""))) {
      LOG.log(WARNING, message);
    }
  }
}
