package dev.satsuma.jcache.internal.serial;

/** Writes users' text so that it has no meaning to Redis, or to the grammar of key names. */
public final class Text {
  private static final char[] HEX = "0123456789ABCDEF".toCharArray();

  private Text() {}

  /**
   * Appends the text, with the UTF-8 bytes of all but letters, digits and {@code plain} as %XX. A
   * lone surrogate is written as if it were a character, where an encoder would merge it with '?'.
   */
  public static void escape(String text, String plain, StringBuilder out) {
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      i += Character.charCount(c);
      if (c < 0x80) {
        if (Character.isLetterOrDigit(c) || plain.indexOf(c) >= 0) {
          out.append((char) c);
        } else {
          percent(c, out);
        }
        continue;
      }
      int following = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
      percent((0xFF80 >> following) | (c >> (6 * following)), out);
      while (following-- > 0) {
        percent(0x80 | ((c >> (6 * following)) & 0x3F), out);
      }
    }
  }

  private static void percent(int octet, StringBuilder out) {
    out.append('%').append(HEX[(octet >> 4) & 0xF]).append(HEX[octet & 0xF]);
  }
}
