package dev.satsuma.spring;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.SpecParser;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a property under {@code satsuma} sets. It is read from the property's name as written,
 * because Boot's relaxed form drops the capitals and punctuation of a cache's name.
 *
 * @param key the provider's key, such as {@code cache.users} or {@code template.*}
 * @param option the one option that the value is for, or null if the value is a whole spec
 */
record SettingName(String key, @Nullable String option) {
  private static final Pattern SECTION =
      Pattern.compile("(?is)satsuma\\.(cache|template|defaults|shared)([.\\[].*)?");
  private static final Pattern VARIABLE =
      Pattern.compile("(?i)SATSUMA_(CACHE|TEMPLATE|DEFAULTS|SHARED)(?:_(\\w+))?");
  private static final Pattern BRACKETED = Pattern.compile("(?s)\\.?\\[(.*)](?:\\.([\\w.-]+))?");
  private static final Pattern WORD_BREAK = Pattern.compile("[-_](\\w)");

  /** The key under which the options for every cache are gathered, beneath all others. */
  static final String DEFAULTS = "defaults";

  /** The key under which the top-level {@code shared} options are gathered. */
  static final String SHARED = "shared";

  /** Returns what the property sets, or null if it is in none of the sections that hold specs. */
  static @Nullable SettingName ofProperty(String property, String value) {
    Matcher matcher = SECTION.matcher(property);
    if (!matcher.matches()) {
      return null;
    }
    String section = matcher.group(1).toLowerCase(Locale.ROOT);
    String rest = requireNonNullElse(matcher.group(2), "");
    if (rest.matches("(?s).+\\[\\d+]")) {
      throw new IllegalArgumentException("takes one value, not a list");
    }
    if (section.equals(SHARED)) {
      return new SettingName(SHARED, spelled(SHARED + rest));
    }
    if (section.equals(DEFAULTS)) {
      return new SettingName(DEFAULTS, rest.isEmpty() ? null : spelled(rest.substring(1)));
    }
    Matcher bracketed = BRACKETED.matcher(rest);
    if (bracketed.matches()) {
      String option = bracketed.group(2);
      return new SettingName(
          section + "." + bracketed.group(1), option == null ? null : spelled(option));
    }
    if (rest.isEmpty()) {
      if (value.isBlank()) {
        return null;
      }
      throw new IllegalArgumentException("the name is missing; add it after a dot");
    }
    return split(section, rest.substring(1), value);
  }

  /** Tells {@code com.acme.Book} from {@code books.maximum-size}. */
  private static SettingName split(String section, String path, String value) {
    if (!isSpec(value)) {
      for (int dot = path.indexOf('.'); dot > 0; dot = path.indexOf('.', dot + 1)) {
        String option = path.substring(dot + 1);
        boolean isMisspelt = !option.contains(".") && !value.isBlank() && !value.contains("=");
        if (isOption(option) || isMisspelt) {
          return new SettingName(section + "." + path.substring(0, dot), spelled(option));
        }
      }
    }
    return new SettingName(section + "." + path, null);
  }

  /**
   * Returns what an environment variable sets, or null if nothing. A variable cannot spell most
   * names, so it means the known name with the same letters and digits, or else one in lower case.
   */
  static @Nullable SettingName ofVariable(String variable, String value, Collection<String> keys) {
    Matcher matcher = VARIABLE.matcher(variable);
    if (!matcher.matches()) {
      return ofProperty(variable, value);
    }
    String section = matcher.group(1).toLowerCase(Locale.ROOT);
    String path = requireNonNullElse(matcher.group(2), "").toLowerCase(Locale.ROOT);
    if (section.equals(SHARED)) {
      return new SettingName(SHARED, path.isEmpty() ? SHARED : spelled(SHARED + "." + path));
    }
    if (section.equals(DEFAULTS)) {
      return new SettingName(
          DEFAULTS, path.isEmpty() ? null : requireNonNullElse(optionOfVariable(path), path));
    }
    String name = path;
    String option = null;
    int end = isSpec(value) ? -1 : path.indexOf('_');
    for (; end > 0 && option == null; end = path.indexOf('_', end + 1)) {
      option = optionOfVariable(path.substring(end + 1));
      name = option == null ? path : path.substring(0, end);
    }
    String key = section + "." + name.replace('_', '.');
    List<String> known = keys.stream().filter(it -> letters(it).equals(letters(key))).toList();
    if (known.size() > 1 && !known.contains(key)) {
      throw new IllegalArgumentException("could mean any of " + known + "; use a property");
    }
    return new SettingName(known.size() == 1 ? known.get(0) : key, option);
  }

  private static @Nullable String optionOfVariable(String words) {
    String dotted = words.replaceFirst("_", ".");
    return isOption(words) ? words : isOption(dotted) ? spelled(dotted) : null;
  }

  private static String letters(String text) {
    return text.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9*]", "");
  }

  /** Turns {@code shared.lease-wait} into {@code shared.leaseWait}, which is matched exactly. */
  private static String spelled(String option) {
    return WORD_BREAK.matcher(option).replaceAll(found -> found.group(1).toUpperCase(Locale.ROOT));
  }

  /** Returns whether the value starts as a spec does, with an option and its value or a flag. */
  private static boolean isSpec(String value) {
    String first = value.split(",", 2)[0];
    int equals = first.indexOf('=');
    return equals >= 0 ? isOption(first.substring(0, equals)) : !first.isBlank() && parses(first);
  }

  private static boolean isOption(String name) {
    return !name.contains(",") && parses(name + "=unset");
  }

  private static boolean parses(String spec) {
    try {
      SpecParser.parse(spec, EnumSet.allOf(Option.class));
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
