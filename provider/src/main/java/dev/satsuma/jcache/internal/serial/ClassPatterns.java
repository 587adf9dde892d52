package dev.satsuma.jcache.internal.serial;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A set of classes, in the notation of the JDK's serial filters: a class name, {@code pkg.*} for a
 * package, {@code pkg.**} for its subpackages too, or any other prefix and a star. A leading {@code
 * !} excludes, and the first pattern that matches decides.
 */
public record ClassPatterns(List<String> patterns) {
  public static final ClassPatterns NONE = new ClassPatterns(List.of());

  private static final Pattern SYNTAX =
      Pattern.compile("!?(\\*|[\\p{javaJavaIdentifierPart}.]+(\\*|(?<=\\.)\\*\\*|(?<!\\.)))");

  /**
   * Reads patterns that semicolons or spaces separate.
   *
   * @throws IllegalArgumentException if one is malformed
   */
  public static ClassPatterns parse(String text) {
    List<String> patterns =
        Pattern.compile("[;\\s]+").splitAsStream(text).filter(p -> !p.isEmpty()).toList();
    for (String pattern : patterns) {
      if (!SYNTAX.matcher(pattern).matches()) {
        throw new IllegalArgumentException(
            "\"" + pattern + "\" is not like com.acme.Book, com.acme.* or com.acme.**");
      }
    }
    return new ClassPatterns(patterns);
  }

  /** Returns these patterns, followed by the others. */
  public ClassPatterns then(List<String> others) {
    List<String> all = new ArrayList<>(patterns);
    all.addAll(others);
    return new ClassPatterns(List.copyOf(all));
  }

  boolean matches(Class<?> type) {
    for (String pattern : patterns) {
      boolean excludes = pattern.startsWith("!");
      if (matches(excludes ? pattern.substring(1) : pattern, type.getName())) {
        return !excludes;
      }
    }
    return false;
  }

  private static boolean matches(String pattern, String name) {
    int star = pattern.indexOf('*');
    if (star < 0) {
      return pattern.equals(name);
    }
    return name.regionMatches(0, pattern, 0, star)
        && (!pattern.endsWith(".*") || name.indexOf('.', star) < 0);
  }
}
