package dev.satsuma.cache.internal.spec;

import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes single values. Bad text gives an {@link IllegalArgumentException}. */
public final class Values {
  private static final Pattern NUMBER = Pattern.compile("\\+?\\d[\\d_]{0,39}");
  private static final Pattern AMOUNT_AND_UNIT =
      Pattern.compile("\\+?(\\d[\\d_]{0,39}(?:\\.\\d{1,9})?)\\h*(\\p{L}+)");
  private static final List<String> UNITS = List.of("d", "h", "m", "s", "ms", "us", "ns");
  private static final Duration LONGEST = Duration.ofNanos(Long.MAX_VALUE);
  private static final Pattern SHARE = Pattern.compile("(\\d+(?:\\.\\d+)?)\\s*(%)?");

  private Values() {}

  /** Reads the value of an option; its type follows from the option. */
  public static Object parse(Option option, String text) {
    return switch (option.kind) {
      case LONG -> Long.valueOf(number(text, 0, Long.MAX_VALUE));
      case BYTES -> Long.valueOf(ByteSizes.parse(text));
      case TIER_SIZE -> Long.valueOf(ByteSizes.parseTier(text));
      case PATH -> path(text);
      case INT -> Integer.valueOf((int) number(text, 0, Integer.MAX_VALUE));
      case POSITIVE_INT -> Integer.valueOf((int) number(text, 1, Integer.MAX_VALUE));
      case EVICTION -> choice(Eviction.values(), text);
      case CLOCK -> choice(ClockMode.values(), text);
      case DURATION -> duration(text);
      case POSITIVE_DURATION -> {
        Duration duration = duration(text);
        if (duration.isZero()) {
          throw expected("a duration above zero", text);
        }
        yield duration;
      }
      case SHARE -> Double.valueOf(share(text));
      case FLAG -> Boolean.valueOf(flag(text));
      case TEXT -> {
        if (text.isEmpty()) {
          throw expected("a value, or unset", text);
        }
        yield text;
      }
    };
  }

  public static long number(String text, long least, long most) {
    if (NUMBER.matcher(text).matches()) {
      BigDecimal number = new BigDecimal(text.replace("_", ""));
      if (number.compareTo(BigDecimal.valueOf(least)) >= 0
          && number.compareTo(BigDecimal.valueOf(most)) <= 0) {
        return number.longValue();
      }
    }
    throw expected("a whole number such as 10_000, from " + least + " to " + most, text);
  }

  /** Reads a percentage, or a fraction from 0 to 1. */
  private static double share(String text) {
    Matcher matcher = SHARE.matcher(text);
    if (matcher.matches()) {
      BigDecimal share =
          new BigDecimal(matcher.group(1)).movePointLeft(matcher.group(2) == null ? 0 : 2);
      if (share.compareTo(BigDecimal.ONE) <= 0) {
        return share.doubleValue();
      }
    }
    throw expected("a share such as 10%, from 0% to 100%", text);
  }

  public static boolean flag(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw expected("true or false", text);
    };
  }

  private static Enum<?> choice(Enum<?>[] choices, String text) {
    var names = new StringJoiner(" or ");
    for (Enum<?> choice : choices) {
      if (choice.name().equalsIgnoreCase(text)) {
        return choice;
      }
      names.add(choice.name().toLowerCase(Locale.ROOT));
    }
    throw expected(names.toString(), text);
  }

  /** Reads a duration, cut to the longest that nanoseconds in a long can hold. */
  public static Duration duration(String text) {
    String forms = "a duration such as 10m, 10 minutes or PT10M";
    Matcher matcher = AMOUNT_AND_UNIT.matcher(text);
    if (matcher.matches()) {
      BigDecimal amount = new BigDecimal(matcher.group(1).replace("_", ""));
      BigDecimal nanos = amount.multiply(BigDecimal.valueOf(nanosIn(matcher.group(2))));
      return Duration.ofNanos(nanos.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue());
    }
    Duration duration;
    try {
      duration = text.equals("0") ? Duration.ZERO : Duration.parse(text);
    } catch (DateTimeParseException e) {
      throw expected(forms, text);
    }
    if (duration.isNegative()) {
      throw expected(forms, text);
    }
    return duration.compareTo(LONGEST) > 0 ? LONGEST : duration;
  }

  private static long nanosIn(String name) {
    ChronoUnit unit =
        switch (name.toLowerCase(Locale.ROOT)) {
          case "d", "day", "days" -> ChronoUnit.DAYS;
          case "h", "hr", "hrs", "hour", "hours" -> ChronoUnit.HOURS;
          case "m", "min", "mins", "minute", "minutes" -> ChronoUnit.MINUTES;
          case "s", "sec", "secs", "second", "seconds" -> ChronoUnit.SECONDS;
          case "ms", "milli", "millis", "millisecond", "milliseconds" -> ChronoUnit.MILLIS;
          case "us", "micro", "micros", "microsecond", "microseconds" -> ChronoUnit.MICROS;
          case "ns", "nano", "nanos", "nanosecond", "nanoseconds" -> ChronoUnit.NANOS;
          default -> throw expected("a unit of time (d, h, m, s, ms, us or ns)", name);
        };
    return unit.getDuration().toNanos();
  }

  /** Writes a value so that a spec reads it back. */
  static String format(Option.Kind kind, Object value) {
    if ((kind == Option.Kind.BYTES || kind == Option.Kind.TIER_SIZE)
        && value instanceof Long bytes) {
      return ByteSizes.format(bytes);
    }
    if (value instanceof Double share) {
      return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
    }
    if (value instanceof Duration duration) {
      long nanos = duration.compareTo(LONGEST) > 0 ? Long.MAX_VALUE : duration.toNanos();
      String unit = UNITS.stream().filter(u -> nanos % nanosIn(u) == 0).findFirst().orElseThrow();
      return nanos == 0 ? "0s" : (nanos / nanosIn(unit)) + unit;
    }
    if (value instanceof Enum<?> choice) {
      return choice.name().toLowerCase(Locale.ROOT);
    }
    String text = value.toString();
    boolean plain =
        text.matches("[^,\"']+") && text.equals(trim(text)) && !text.equalsIgnoreCase("unset");
    return plain ? text : '"' + text.replace("\"", "\"\"") + '"';
  }

  /** Drops white space from both ends, also the no-break kinds that pasted text brings. */
  public static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isBlank(text.charAt(start))) {
      start++;
    }
    while (start < end && isBlank(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B;
  }

  /** Quotes text for a message, up to where a missing comma may have let a password in. */
  public static String shown(String text) {
    int end = 0;
    while (end < Math.min(text.length(), 120) && "=:".indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return '"' + text.substring(0, end) + (end < text.length() ? "..." : "") + '"';
  }

  static IllegalArgumentException expected(String what, String text) {
    return new IllegalArgumentException("expected " + what + ", but found " + shown(text));
  }

  private static String path(String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException("the path is empty; name a directory");
    }
    return Path.of(text).toString();
  }
}
