package dev.satsuma.jcache.internal.serial;

import java.math.BigDecimal;
import java.math.BigInteger;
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
import java.time.ZonedDateTime;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The canonical text of the JDK's simple values. It uses {@code toString} only where the form is
 * specified: that of a double, for one, has changed between releases.
 */
final class Scalars {
  private static final Map<Class<?>, Function<Object, String>> FORMS = new HashMap<>();

  static {
    form(String.class, "s", s -> s);
    form(Integer.class, "i", Object::toString);
    form(Long.class, "l", Object::toString);
    form(Short.class, "short", Object::toString);
    form(Byte.class, "byte", Object::toString);
    form(Character.class, "char", Object::toString);
    form(Boolean.class, "boolean", Object::toString);
    form(Float.class, "float", f -> HexFormat.of().toHexDigits(Float.floatToIntBits(f)));
    form(Double.class, "double", d -> HexFormat.of().toHexDigits(Double.doubleToLongBits(d)));
    form(BigInteger.class, "bigint", Object::toString);
    form(BigDecimal.class, "decimal", d -> d.unscaledValue() + "e" + -(long) d.scale());
    form(UUID.class, "uuid", Object::toString);
    form(byte[].class, "bytes", bytes -> HexFormat.of().formatHex(bytes));
    form(Instant.class, "instant", Scalars::ofInstant);
    form(Duration.class, "duration", d -> d.getSeconds() + "+" + d.getNano());
    form(Period.class, "period", p -> p.getYears() + "/" + p.getMonths() + "/" + p.getDays());
    form(LocalDate.class, "localdate", Object::toString);
    form(LocalTime.class, "localtime", Object::toString);
    form(LocalDateTime.class, "localdatetime", Object::toString);
    form(OffsetTime.class, "offsettime", Object::toString);
    form(OffsetDateTime.class, "offsetdatetime", Object::toString);
    form(ZonedDateTime.class, "zoneddatetime", t -> t.toOffsetDateTime() + "@" + t.getZone());
    form(Year.class, "year", y -> Integer.toString(y.getValue()));
    form(YearMonth.class, "yearmonth", m -> m.getYear() + "/" + m.getMonthValue());
    form(MonthDay.class, "monthday", d -> d.getMonthValue() + "/" + d.getDayOfMonth());
    form(Currency.class, "currency", Currency::getCurrencyCode);
    form(Locale.class, "locale", l -> l + "/" + l.toLanguageTag());
  }

  private Scalars() {}

  private static <T> void form(Class<T> type, String tag, Function<T, String> text) {
    FORMS.put(type, value -> tag + ':' + text.apply(type.cast(value)));
  }

  /** Returns a value's tag and text, not yet escaped, or null if it is not a scalar. */
  static @Nullable String of(Object value) {
    Function<Object, String> form = FORMS.get(value.getClass());
    if (form != null) {
      return form.apply(value);
    } else if (value instanceof Enum<?> constant) {
      return "enum:" + constant.getDeclaringClass().getName() + '.' + constant.name();
    } else if (value instanceof Class<?> type) {
      return "class:" + type.getName();
    } else if (value instanceof ZoneId zone) {
      return "zone:" + zone.getId();
    } else if (value instanceof Date date) {
      return ofDate(date);
    }
    return null;
  }

  private static String ofInstant(Instant instant) {
    return instant.getEpochSecond() + "+" + instant.getNano();
  }

  // The java.sql classes go by name, so that the module need not require java.sql.
  @SuppressWarnings("JavaUtilDate")
  private static @Nullable String ofDate(Date date) {
    return switch (date.getClass().getName()) {
      case "java.util.Date", "java.sql.Date", "java.sql.Time" -> "date:" + date.getTime();
      case "java.sql.Timestamp" -> "timestamp:" + ofInstant(date.toInstant());
      default -> null;
    };
  }
}
