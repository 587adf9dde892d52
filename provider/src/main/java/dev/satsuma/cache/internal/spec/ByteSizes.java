package dev.satsuma.cache.internal.spec;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes numbers of bytes. As in the JVM's options, each unit is 1024 of the last. */
public final class ByteSizes {
  /** The least that an off-heap or disk tier may have. */
  public static final long SMALLEST_TIER = 16 << 10;

  private static final String PREFIXES = "KMGTP";
  private static final Pattern SIZE =
      Pattern.compile(
          "(?i)\\+?(\\d[\\d_]{0,39}(?:\\.\\d{1,9})?)\\h*(?:(%)|([KMGTP])(?:i?B)?|B|bytes?|)");

  private ByteSizes() {}

  /** Reads a size such as {@code 64MB}, or a share of the maximum heap such as {@code 10%}. */
  public static long parse(String text) {
    return parse(text, Runtime.getRuntime().maxMemory());
  }

  /** Reads a size, or a percentage of {@code whole}. */
  public static long parse(String text, long whole) {
    Matcher size = SIZE.matcher(Values.trim(text));
    if (!size.matches()) {
      throw Values.expected("a size such as 64MB, or a share of the heap such as 10%", text);
    }
    BigDecimal amount = new BigDecimal(size.group(1).replace("_", ""));
    if (size.group(2) != null) {
      if (amount.compareTo(BigDecimal.valueOf(100)) > 0) {
        throw Values.expected("a share from 0% to 100%", text);
      }
      return amount.multiply(BigDecimal.valueOf(whole)).movePointLeft(2).longValue();
    }
    String prefix = size.group(3);
    if (prefix == null && amount.scale() > 0) {
      throw Values.expected("a unit such as MB, or %, after a fraction", text);
    }
    int power = prefix == null ? 0 : PREFIXES.indexOf(prefix.toUpperCase(Locale.ROOT)) + 1;
    BigDecimal bytes = amount.multiply(BigDecimal.valueOf(1L << (10 * power)));
    return bytes.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
  }

  /** Writes a size exactly, in the largest unit that divides it. */
  public static String format(long bytes) {
    int power = Math.min(PREFIXES.length(), Long.numberOfTrailingZeros(bytes) / 10);
    return bytes == 0 || power == 0
        ? bytes + "B"
        : (bytes >> (10 * power)) + PREFIXES.substring(power - 1, power) + "B";
  }

  /** Reads the size of an off-heap or disk tier, for which a share of the heap means nothing. */
  public static long parseTier(String text) {
    if (text.contains("%")) {
      throw new IllegalArgumentException("a tier's size is not a share; write it like 512MB");
    }
    return checkTier(parse(text));
  }

  public static long checkTier(long bytes) {
    if (bytes < SMALLEST_TIER) {
      throw new IllegalArgumentException(
          "a tier needs at least " + format(SMALLEST_TIER) + ", not " + bytes + " bytes");
    }
    return bytes;
  }
}
