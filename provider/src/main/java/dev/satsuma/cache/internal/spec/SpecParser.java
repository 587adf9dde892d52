package dev.satsuma.cache.internal.spec;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code name, name=value, name="value"}. Inside quotes, a quote is written twice: a
 * backslash would not survive a properties file.
 */
public final class SpecParser {
  private static final String SHARED_PREFIX = "shared.";

  private final String text;
  private final Set<Option> allowed;
  private int position;
  private Spec spec = Spec.EMPTY;

  // What follows an unquoted shared value may be the rest of a password that held a comma.
  private @Nullable String unquotedSecret;

  private SpecParser(String text, Set<Option> allowed) {
    this.text = text;
    this.allowed = allowed;
  }

  /** Reads a spec, or throws an {@link IllegalArgumentException} that names cause and mend. */
  public static Spec parse(String text, Set<Option> allowed) {
    SpecParser parser = new SpecParser(text, allowed);
    for (; parser.position < text.length(); parser.position++) {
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
    return trimmed.equalsIgnoreCase("unset") ? null : trimmed;
  }

  private void item() {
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
      spec = spec.withShared(key, hasValue ? valueOf(name, true) : "true");
      return;
    }
    Option option =
        allowed.stream().filter(o -> o.isCalled(name)).findFirst().orElseThrow(() -> unknown(name));
    if (spec.mentions(option)) {
      throw new IllegalArgumentException(option + " is given twice; keep one");
    }
    if (!hasValue && option.kind != Option.Kind.FLAG) {
      throw new IllegalArgumentException(option + " needs a value; write " + option + "=...");
    }
    String value = hasValue ? valueOf(name, option == Option.SHARED) : "true";
    try {
      spec = spec.with(option, value == null ? null : Values.parse(option, value));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(option + ": " + e.getMessage(), e);
    }
  }

  /** Returns whether the name has the form {@code shared.<name>}. */
  public static boolean isSharedOption(String name) {
    return name.matches("(?i)shared\\.[\\w.-]+");
  }

  private @Nullable String valueOf(String name, boolean secret) {
    position++;
    skipBlanks();
    unquotedSecret = secret && !atQuote() ? name : null;
    try {
      return value();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  private @Nullable String value() {
    if (!atQuote()) {
      String value = upTo(",");
      return value.equalsIgnoreCase("unset") ? null : value;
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
    String mend =
        name.matches("\\d{3}")
            ? "commas separate options, so write a number as 10000 or 10_000"
            : Option.suggest(name, allowed);
    return new IllegalArgumentException("unknown option " + Values.shown(name) + "; " + mend);
  }
}
