package dev.satsuma.cache.internal.spec;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code name, name=value, name="value"}. Inside quotes, a quote is written twice: a
 * backslash would not survive a properties file. A {@linkplain Placeholders placeholder} may stand
 * in a value, or for whole options.
 */
public final class SpecParser {
  private static final String SHARED_PREFIX = "shared.";

  private static final Pattern NAME_WITHOUT_EQUALS = Pattern.compile("(?s)([\\w.-]+)[\\h:]+(.*)");
  private static final Pattern SECOND_OPTION = Pattern.compile("[;\\s]+([\\w-]+)");

  private final Set<Option> allowed;
  private String text;

  /** The text before this index came from a placeholder, and is not searched for more. */
  private int expandedUpTo;

  private int position;
  private Spec spec = Spec.EMPTY;

  // What follows an unquoted shared value may be the rest of a password that held a comma.
  private @Nullable String unquotedSecret;

  private SpecParser(String text, Set<Option> allowed) {
    this.text = text;
    this.allowed = allowed;
  }

  /** Reads a spec, or throws an {@link IllegalArgumentException} that names cause and fix. */
  public static Spec parse(String text, Set<Option> allowed) {
    SpecParser parser = new SpecParser(text, allowed);
    for (; parser.position < parser.text.length(); parser.position++) {
      parser.item();
    }
    parser.spec.checkConsistent();
    return parser.spec;
  }

  /** Reads a value that stands alone, so needs no quotes but may have them; null means unset. */
  public static @Nullable String wholeValue(String text) {
    String trimmed = Values.trim(text);
    if (trimmed.startsWith("\"") || trimmed.startsWith("'")) {
      SpecParser parser = new SpecParser(trimmed, Set.of());
      String value = parser.value();
      if (parser.position < trimmed.length()) {
        throw new IllegalArgumentException("text follows the closing quote; remove it");
      }
      return value;
    }
    return orUnset(trimmed);
  }

  private void item() {
    expandWholeOptions();
    boolean expands = position >= expandedUpTo;
    String name = upTo(",=");
    boolean hasValue = position < text.length() && text.charAt(position) == '=';
    if (name.isEmpty() && !hasValue) {
      return;
    }
    if (allowed.contains(Option.SHARED) && isSharedOption(name)) {
      String key = name.substring(SHARED_PREFIX.length());
      if (spec.mentionsShared(key)) {
        throw new IllegalArgumentException(name + " is given twice; keep one");
      }
      String value = hasValue ? sharedValueOf(name) : "true";
      spec =
          spec.withShared(
              key, value != null && expands ? Placeholders.expandShared(name, value) : value);
      return;
    }
    Option option = Option.named(name).filter(allowed::contains).orElseThrow(() -> unknown(name));
    if (spec.mentions(option)) {
      throw new IllegalArgumentException(option + " is given twice; keep one");
    }
    if (!hasValue && option.kind != Option.Kind.FLAG) {
      throw new IllegalArgumentException(option + " needs a value; write " + option + "=...");
    }
    String value =
        !hasValue ? "true" : option == Option.SHARED ? sharedValueOf(name) : valueOf(name);
    try {
      if (value != null && expands) {
        value = expanded(option, value);
      }
      spec = spec.with(option, value == null ? null : Values.parse(option, value));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(option + ": " + e.getMessage() + advice(option, value), e);
    }
  }

  /** Names the likely cause of a value that was refused. */
  private static String advice(Option option, @Nullable String value) {
    if (value == null) {
      return "";
    } else if (holdsAnotherOption(value)) {
      return "; separate options with commas";
    } else if (option == Option.SHARED) {
      return "";
    } else if (value.contains("#")) {
      return "; a comment needs a line of its own";
    } else if (value.startsWith("$") || value.startsWith("%")) {
      return "; a placeholder is written ${name} or ${name:default}";
    }
    boolean isCount = option == Option.MAXIMUM_SIZE || option == Option.MAXIMUM_WEIGHT;
    return isCount && value.matches("(?i)[\\d_.]+ ?([kmgt]i?b|%)")
        ? "; for a bound in bytes, write maximumBytes=" + value
        : "";
  }

  private void expandWholeOptions() {
    skipBlanks();
    int end = position < expandedUpTo ? -1 : Placeholders.end(text, position);
    if (end >= 0) {
      String options = Placeholders.expand(text.substring(position, end));
      text = text.substring(0, position) + options + text.substring(end);
      expandedUpTo = position + options.length();
    }
  }

  private static @Nullable String expanded(Option option, String value) {
    String result =
        option == Option.SHARED
            ? Placeholders.expandShared(option.toString(), value)
            : Placeholders.expand(value);
    return result.equals(value) ? value : orUnset(Values.trim(result));
  }

  private static @Nullable String orUnset(String value) {
    return value.equalsIgnoreCase("unset") ? null : value;
  }

  private static boolean holdsAnotherOption(@Nullable String value) {
    return value != null
        && SECOND_OPTION
            .matcher(value)
            .results()
            .anyMatch(word -> Option.named(word.group(1)).isPresent());
  }

  /** Returns whether the name has the form {@code shared.<name>}. */
  public static boolean isSharedOption(String name) {
    return name.matches("(?i)shared\\.[\\w.-]+");
  }

  private @Nullable String sharedValueOf(String name) {
    int start = position + 1;
    String value = valueOf(name);
    boolean quoted = Values.trim(text.substring(start, position)).matches("(?s)[\"'].*");
    unquotedSecret = quoted ? null : name;
    return value;
  }

  private @Nullable String valueOf(String name) {
    position++;
    skipBlanks();
    unquotedSecret = null;
    try {
      return value();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  private @Nullable String value() {
    if (!atQuote()) {
      return orUnset(upTo(","));
    }
    char quote = text.charAt(position);
    StringBuilder value = new StringBuilder();
    while (true) {
      int end = text.indexOf(quote, position + 1);
      if (end < 0) {
        throw new IllegalArgumentException("the closing quote is missing; add it");
      }
      value.append(text, position + 1, end);
      position = end + 1;
      if (position == text.length() || text.charAt(position) != quote) {
        break;
      }
      value.append(quote);
    }
    if (!upTo(",").isEmpty()) {
      throw new IllegalArgumentException(
          "text follows the closing quote; add a comma, or write an inner quote twice");
    }
    return value.toString();
  }

  private boolean atQuote() {
    return text.startsWith("\"", position) || text.startsWith("'", position);
  }

  private void skipBlanks() {
    while (position < text.length() && Values.isBlank(text.charAt(position))) {
      position++;
    }
  }

  private String upTo(String stops) {
    int start = position;
    while (position < text.length() && stops.indexOf(text.charAt(position)) < 0) {
      position++;
    }
    return Values.trim(text.substring(start, position));
  }

  private IllegalArgumentException unknown(String name) {
    if (unquotedSecret != null) {
      return new IllegalArgumentException(
          "unknown option after " + unquotedSecret + "; put a value that holds a comma in quotes");
    }
    Matcher parts = NAME_WITHOUT_EQUALS.matcher(name);
    if (parts.matches()
        && (isSharedOption(parts.group(1)) || Option.named(parts.group(1)).isPresent())) {
      String first = parts.group(1);
      if (holdsAnotherOption(name) && !name.contains(":")) {
        return new IllegalArgumentException(
            "separate options with commas, as in " + first + ", ...");
      }
      // Only a value that cannot be a password is repeated.
      boolean shown =
          !first.regionMatches(true, 0, "shared", 0, 6) && parts.group(2).matches("[\\w.% ]{1,60}");
      return new IllegalArgumentException(
          "an option takes its value after an equals sign; write "
              + first
              + "="
              + (shown ? parts.group(2) : "..."));
    }
    String advice =
        name.matches("\\d{3}")
            ? "commas separate options, so write a number as 10000 or 10_000"
            : Option.suggest(name, allowed);
    return new IllegalArgumentException("unknown option " + Values.shown(name) + "; " + advice);
  }
}
