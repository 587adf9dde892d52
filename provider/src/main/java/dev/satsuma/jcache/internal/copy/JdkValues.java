package dev.satsuma.jcache.internal.copy;

import java.io.File;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.net.URI;
import java.net.URL;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SimpleTimeZone;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Plans for the JDK's value classes. Each is for the exact class: a subclass may add state. */
@SuppressWarnings({"JavaUtilDate", "JdkObsolete", "UnnecessaryStringBuilder"})
final class JdkValues {
  private static final Set<Class<?>> IMMUTABLE =
      Set.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigDecimal.class,
          BigInteger.class,
          MathContext.class,
          UUID.class,
          URI.class,
          URL.class,
          File.class,
          Locale.class,
          Currency.class,
          Pattern.class,
          Duration.class,
          Instant.class,
          LocalDate.class,
          LocalDateTime.class,
          LocalTime.class,
          MonthDay.class,
          OffsetDateTime.class,
          OffsetTime.class,
          Period.class,
          Year.class,
          YearMonth.class,
          ZonedDateTime.class,
          ZoneOffset.class,
          ZoneId.of("UTC").getClass(),
          Collections.emptyList().getClass(),
          Collections.emptySet().getClass(),
          Collections.emptyMap().getClass(),
          Collections.reverseOrder().getClass(),
          String.CASE_INSENSITIVE_ORDER.getClass());

  private static final Map<Class<?>, Plan> OTHERS =
      Map.of(
          Date.class, new Plan.Leaf(date -> new Date(((Date) date).getTime())),
          StringBuilder.class, new Plan.Leaf(text -> new StringBuilder((StringBuilder) text)),
          StringBuffer.class, new Plan.Leaf(text -> new StringBuffer((StringBuffer) text)),
          BitSet.class, new Plan.Leaf(bits -> BitSet.valueOf(((BitSet) bits).toLongArray())),
          AtomicBoolean.class,
              new Plan.Leaf(flag -> new AtomicBoolean(((AtomicBoolean) flag).get())),
          AtomicInteger.class,
              new Plan.Leaf(count -> new AtomicInteger(((AtomicInteger) count).get())),
          AtomicLong.class, new Plan.Leaf(count -> new AtomicLong(((AtomicLong) count).get())),
          Class.class, (type, traversal) -> traversal.classes().resolve((Class<?>) type));

  /** By name, as {@code java.sql} may be absent. Only the JDK can define classes so named. */
  private static final Set<String> SQL_DATES =
      Set.of("java.sql.Date", "java.sql.Time", "java.sql.Timestamp");

  /** The class of {@link TimeZone#getTimeZone}, by name, so that no zone data is loaded. */
  private static final String ZONE_INFO = "sun.util.calendar.ZoneInfo";

  private static final List<Class<?>> IDENTIFIERS =
      List.of(String.class, Long.class, UUID.class, Enum.class);

  private JdkValues() {}

  /** Returns whether a field of this type can hold a string, a number, an enum or a UUID. */
  static boolean mayHoldIdentifier(Class<?> type) {
    return IDENTIFIERS.stream().anyMatch(type::isAssignableFrom);
  }

  static boolean mayBeIdentifier(Object value) {
    return value instanceof String
        || value instanceof Number
        || value instanceof Enum
        || value instanceof UUID;
  }

  /** Returns true for the immutable classes that are too common to be worth a look-up. */
  static boolean isCommonImmutable(Object object) {
    Class<?> type = object.getClass();
    return type == String.class
        || type == Long.class
        || type == Integer.class
        || type == BigDecimal.class;
  }

  static @Nullable Plan planOf(Class<?> type) {
    if (IMMUTABLE.contains(type)) {
      return Plan.SHARE;
    }
    if (SQL_DATES.contains(type.getName())) {
      return new Plan.Leaf(date -> ((Date) date).clone());
    }
    if (type == SimpleTimeZone.class || type.getName().equals(ZONE_INFO)) {
      return new Plan.Leaf(zone -> ((TimeZone) zone).clone());
    }
    return OTHERS.get(type);
  }
}
