package dev.satsuma.jcache.internal.serial;

import java.io.ObjectInputFilter;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The filter on one stream. It remembers why it refused, which the JDK's exception leaves out. */
final class SerialFilter implements ObjectInputFilter {
  /** The JDK's values and collections, and what the frameworks wrap round users' data. */
  static final List<String> ALWAYS_ALLOWED =
      List.of(
          "java.lang.*",
          "java.math.*",
          "java.time.**",
          "java.util.*",
          "java.util.concurrent.Concurrent*",
          "java.util.concurrent.CopyOnWrite*",
          "java.util.concurrent.TimeUnit",
          "java.util.concurrent.atomic.*",
          "java.util.concurrent.locks.*",
          "java.net.URI",
          "java.sql.Date",
          "java.sql.Time",
          "java.sql.Timestamp",
          "sun.util.calendar.ZoneInfo",
          "org.springframework.cache.support.NullValue",
          "jakarta.persistence.TemporalType",
          "org.hibernate.cache.**",
          "org.hibernate.collection.spi.*",
          "org.hibernate.internal.util.compare.*",
          "org.hibernate.proxy.*",
          "org.hibernate.proxy.pojo.bytebuddy.SerializableProxy",
          "org.hibernate.bytecode.enhance.spi.LazyPropertyInitializer$*",
          "org.hibernate.property.access.internal.PropertyAccessStrategyBackRefImpl$*",
          "org.hibernate.sql.results.jdbc.internal.CachedJdbcValuesMetadata",
          "org.hibernate.type.**");

  private final Predicate<Class<?>> allowed;
  private final int maxDepth;
  private final @Nullable ObjectInputFilter processWide;
  private long elementsLeft;
  private @Nullable String refusal;

  SerialFilter(
      Predicate<Class<?>> allowed,
      int maxDepth,
      int length,
      @Nullable ObjectInputFilter processWide) {
    this.allowed = allowed;
    this.maxDepth = maxDepth;
    this.processWide = processWide;
    // An element takes a byte of the stream at least. The margin is for sparse hash tables.
    this.elementsLeft = 8L * length + 65_536;
  }

  @Nullable String refusal() {
    return refusal;
  }

  @Override
  public Status checkInput(FilterInfo info) {
    String reason = reasonToRefuse(info);
    if (reason == null) {
      return Status.ALLOWED;
    }
    if (refusal == null) {
      refusal = reason;
    }
    return Status.REJECTED;
  }

  private @Nullable String reasonToRefuse(FilterInfo info) {
    if (info.depth() > maxDepth) {
      return "it is nested over " + maxDepth + " deep; raise shared.maxDepth";
    }
    elementsLeft -= Math.max(0, info.arrayLength());
    if (elementsLeft < 0) {
      return "its arrays claim more elements than its bytes can hold";
    }
    if (processWide != null && processWide.checkInput(info) == Status.REJECTED) {
      return "the JVM's own serial filter (jdk.serialFilter) refuses it";
    }
    Class<?> type = info.serialClass();
    // An array runs no code, and each of its elements is checked. So are a proxy's interfaces, its
    // superclass and its handler, while its own name is made up at run time.
    if (type == null
        || type.isArray()
        || type.isPrimitive()
        || Proxy.isProxyClass(type)
        || allowed.test(type)) {
      return null;
    }
    return "%s is not on the allow-list; if it is yours, add shared.allow=%s.*"
        .formatted(type.getName(), type.getPackageName());
  }
}
