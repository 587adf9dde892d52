package dev.satsuma.jcache.internal.report;

import dev.satsuma.cache.Eviction;
import java.util.Locale;

/** Puts words and numbers on the page, the same in every locale. */
final class Text {
  private Text() {}

  /** Makes any text safe in an element or a quoted attribute. */
  static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              switch (c) {
                case '&' -> escaped.append("&amp;");
                case '<' -> escaped.append("&lt;");
                case '>' -> escaped.append("&gt;");
                case '"' -> escaped.append("&quot;");
                case '\'' -> escaped.append("&#39;");
                default -> escaped.appendCodePoint(canBeShown(c) ? c : 0xFFFD);
              }
            });
    return escaped.toString();
  }

  /**
   * Half of a surrogate pair has no UTF-8, and HTML forbids most control characters. Those that set
   * the direction of writing would also reverse the text that follows a name.
   */
  private static boolean canBeShown(int c) {
    boolean setsDirection = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return !Character.isISOControl(c)
        && Character.getType(c) != Character.SURROGATE
        && !setsDirection;
  }

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  /** Returns a policy's name in a spec. */
  static String name(Eviction eviction) {
    return eviction.name().toLowerCase(Locale.ROOT);
  }
}
