package dev.satsuma.cache.internal.spec;

import java.lang.System.Logger.Level;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Fills in {@code ${name}} and {@code ${name:default}} from system properties and the environment.
 * What a placeholder gives is taken as it is, and not searched for more.
 */
public final class Placeholders {
  /** A default may itself hold one level of placeholders. */
  private static final Pattern PLACEHOLDER =
      Pattern.compile("\\$\\{([\\w.-]+)(?::-?((?:\\$\\{[^{}]*+}|[^{}])*+))?}");

  private static final Pattern SECRET_NAME =
      Pattern.compile("(?i)pass|pwd|secret|token|credential|auth");

  /** The password of a URI: up to the last {@code @}, or else the value of a parameter. */
  private static final Pattern PASSWORD =
      Pattern.compile(
          "(?is)://(?:(?:\\$\\{[^{}]*+}|[^:@/])*+:)?(.*)@|[?&;]\\w*(?:pass|pwd)\\w*=([^&;]*)");

  private Placeholders() {}

  /** Returns whether an option of the shared store holds a secret, to judge by its name. */
  public static boolean isSecret(String sharedOption) {
    return SECRET_NAME.matcher(sharedOption).find();
  }

  /** Looks for a system property, then a variable, then the variable in its usual spelling. */
  public static @Nullable String lookUp(String name) {
    String value = name.isEmpty() ? null : System.getProperty(name);
    if (value == null) {
      value = System.getenv(name);
    }
    return value != null
        ? value
        : System.getenv(name.replaceAll("[.-]", "_").toUpperCase(Locale.ROOT));
  }

  /** Fills in every placeholder, and refuses one that has no value. */
  static String expand(String text) {
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(found -> Matcher.quoteReplacement(valueOf(found.group(1), found.group(2))));
  }

  /** Returns the end of the placeholder that starts at this index, or -1 if none does. */
  static int end(String text, int start) {
    Matcher placeholder = PLACEHOLDER.matcher(text).region(start, text.length());
    return placeholder.lookingAt() ? placeholder.end() : -1;
  }

  /**
   * Fills in the value of {@code shared} or {@code shared.<name>}. Any text can be a password, so a
   * password is replaced only if the whole of it is one placeholder that has a value.
   */
  public static String expandShared(String option, String text) {
    if (isSecret(option)) {
      return expandSecret(option, text);
    }
    StringBuilder result = new StringBuilder();
    int done = 0;
    // The colon of a default in ${URL:redis://:password@host} does not start a password.
    Matcher password = PASSWORD.matcher(end(text, 0) == text.length() ? "" : text);
    while (password.find()) {
      int group = password.group(1) != null ? 1 : 2;
      result.append(expandOrKeep(option, text.substring(done, password.start(group))));
      result.append(expandSecret(option, password.group(group)));
      done = password.end(group);
    }
    return result.append(expandOrKeep(option, text.substring(done))).toString();
  }

  private static String expandSecret(String option, String secret) {
    return end(secret, 0) == secret.length() ? expandOrKeep(option, secret) : secret;
  }

  /** The shared store's options may be any text, so a placeholder with no value is no error. */
  private static String expandOrKeep(String option, String text) {
    try {
      return expand(text);
    } catch (IllegalArgumentException e) {
      System.getLogger("dev.satsuma.settings")
          .log(
              Level.WARNING,
              option
                  + " holds a ${...} that names no system property or environment variable,"
                  + " so it is taken as it is written");
      return text;
    }
  }

  private static String valueOf(String name, @Nullable String fallback) {
    String value = lookUp(name);
    if (value != null) {
      return value;
    } else if (fallback != null) {
      return expand(fallback);
    }
    throw new IllegalArgumentException(
        "${%1$s} has no value; set that system property or environment variable, or write ${%1$s:default}"
            .formatted(name));
  }
}
