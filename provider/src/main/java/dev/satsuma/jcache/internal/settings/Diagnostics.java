package dev.satsuma.jcache.internal.settings;

import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.cache.CacheException;

/** Errors and log lines, each led by the place in the settings that it is about. */
public final class Diagnostics {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.settings");

  private Diagnostics() {}

  /** Runs a step, and reports the bad value that it meets as an error at {@code place}. */
  static <T> T at(String place, Supplier<T> step) {
    try {
      return step.get();
    } catch (IllegalArgumentException e) {
      throw new CacheException(place + ": " + e.getMessage(), e);
    }
  }

  static void warn(String place, String message) {
    LOG.log(System.Logger.Level.WARNING, place + ": " + message);
  }

  static void info(String message) {
    LOG.log(System.Logger.Level.INFO, message);
  }

  /** Hides the parts of a URI that can hold a password. It need not be well-formed. */
  public static String redact(String uri) {
    Matcher scheme = Pattern.compile("[\\w+.-]+://").matcher(uri);
    int start = scheme.lookingAt() ? scheme.end() : 0;
    int at = uri.lastIndexOf('@');
    int query = uri.indexOf('?');
    if (query >= 0 && query < at) {
      return uri.substring(0, start) + "***";
    }
    String shown = query < 0 ? uri : uri.substring(0, query) + "?***";
    return at < 0 ? shown : shown.substring(0, start) + "***" + shown.substring(at);
  }
}
