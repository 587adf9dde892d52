package dev.satsuma.jcache.internal.settings;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.SpecParser;
import dev.satsuma.cache.internal.spec.Spelling;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Recognises the usual mistakes in the form of a key, and says what to write instead. */
final class KeyAdvice {
  static final String KEYS =
      "keys are cache.<name>, template.<pattern>, defaults, shared and shared.<name>";

  private static final Pattern NESTED =
      Pattern.compile("(?m)^---|^\\h*[\\w.\"'-]+:\\h*\\R+\\h+\\S[^=\\r\\n]*:|^\\h*\\[.+]\\h*$");
  private static final Pattern OPTION_IN_KEY =
      Pattern.compile("(?i)((?:cache|template)\\..+?)\\.((?:shared\\.|disk\\.)?[\\w-]+)");

  private KeyAdvice() {}

  /** Returns advice for a file that could not be read, if it is YAML or INI. */
  static Optional<String> forFile(String text) {
    return NESTED.matcher(text).find()
        ? Optional.of(
            "looks like YAML or INI, but must be a properties file; write one line for each cache,"
                + " as in cache.books = maximumSize=500, expireAfterWrite=10m")
        : Optional.empty();
  }

  /** Returns advice for a line that was refused, if its key holds the name of an option. */
  static Optional<String> forOptionInKey(String key, String value) {
    Matcher parts = OPTION_IN_KEY.matcher(key);
    String owner = parts.matches() ? parts.group(1) : "template.*";
    String option = parts.matches() ? parts.group(2) : key;
    boolean isShared = option.equalsIgnoreCase("shared") || SpecParser.isSharedOption(option);
    // A cache can be called like an option, as com.acme.Writer is; then its value is a spec.
    if (!isShared && (Option.named(option).isEmpty() || (parts.matches() && value.contains("=")))) {
      return Optional.empty();
    }
    String shown = isShared || !value.matches("[\\w.%$ ]{1,80}") ? "..." : value.strip();
    return Optional.of(
        "options go in the value, not in the key; write " + owner + " = " + option + "=" + shown);
  }

  /** Returns advice for a line that was refused, if it belongs to another of Satsuma's files. */
  static Optional<String> forOtherFile(String key) {
    return key.startsWith("cdi.")
        ? Optional.of("the settings of satsuma-cdi go in satsuma-cdi.properties")
        : Optional.empty();
  }

  /** Returns whether a refused line's key was cut short by a colon or space that is part of it. */
  static boolean isCutShort(String key, String value, String fileText) {
    return Option.named(value.split("[=:,]", -1)[0].strip()).isEmpty()
        && Pattern.compile(Pattern.quote(key) + "(:\\S| +[^ =:])").matcher(fileText).find();
  }

  /** Returns advice for a key that is valid, and is unlikely to mean what it says. */
  static Optional<String> forCache(String name, String value) {
    int dot = name.lastIndexOf('.');
    String last = name.substring(dot + 1);
    if (name.contains("*")) {
      return Optional.of("declares one cache with * in its name; a pattern needs template.");
    } else if (name.equalsIgnoreCase("default")) {
      return Optional.of("declares one cache called default; for all caches, write template.*");
    }
    boolean isFlag =
        value.isBlank() && Option.named(last).filter(o -> o.toString().equals(last)).isPresent();
    return dot > 0 && (isFlag || last.equals("spec"))
        ? Optional.of(
            "declares a cache called \"%s\"; for the cache \"%2$s\", write cache.%2$s = <options>"
                .formatted(name, name.substring(0, dot)))
        : Optional.empty();
  }

  static Optional<String> forTemplate(String pattern) {
    if (pattern.matches("(?i)defaults?|all|\\.\\*|%")) {
      return Optional.of(
          "applies only to a cache called \"" + pattern + "\"; for all caches, write template.*");
    }
    return pattern.endsWith(".spec")
        ? Optional.of("applies only to a cache whose name ends in .spec; leave that out of the key")
        : Optional.empty();
  }

  /** Returns whether a key among other libraries' properties was probably meant for Satsuma. */
  static boolean isNearMiss(String key) {
    String[] parts = key.split("\\.", 3);
    if (parts.length > 1 && resembles(parts[0], "satsuma")) {
      return Option.named(parts[1]).isPresent()
          || parts[1].toLowerCase(Locale.ROOT).matches("(templ|cache|default|max|expire|spec).*")
          || Stream.of("template", "cache", "shared").anyMatch(word -> resembles(parts[1], word));
    }
    return parts.length > 1
        && (Spelling.isNearMiss(parts[0], "template") || parts[0].equalsIgnoreCase("caches"));
  }

  private static boolean resembles(String written, String word) {
    return written.equals(word) || Spelling.isNearMiss(written, word);
  }
}
