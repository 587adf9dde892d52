package dev.satsuma.jcache.internal.serial;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import javax.cache.CacheException;

/** The tag of a class whose equality is that of its fields, and those fields in a fixed order. */
record Shape(String tag, List<Field> fields) {
  /** The keys that frameworks make. Going by name, the module depends on none of them. */
  static final Map<String, String> FRAMEWORK_TAGS =
      Map.of(
          "dev.satsuma.cdi.internal.DefaultCacheKey", "cdi",
          "org.springframework.cache.interceptor.SimpleKey", "spring",
          "org.hibernate.cache.internal.BasicCacheKeyImplementation", "hibernate.id",
          "org.hibernate.cache.internal.CacheKeyImplementation", "hibernate.key",
          "org.hibernate.cache.internal.NaturalIdCacheKey", "hibernate.naturalId",
          "org.hibernate.cache.spi.QueryKey", "hibernate.query",
          "org.hibernate.query.internal.QueryParameterBindingsImpl$ParameterBindingsMementoImpl",
              "hibernate.bindings");

  /**
   * The frameworks' fields that follow from the others; a hash code can differ between JVMs. It is
   * safer to list these than the rest: a field that a framework adds then keeps keys apart.
   */
  private static final Set<String> DERIVED = Set.of("hashCode", "requiresDeepEquals");

  /**
   * Returns the shape of a class.
   *
   * @throws CacheException if equal instances might have different fields
   */
  static Shape of(Class<?> type, ClassPatterns keyClasses, Predicate<Field> open) {
    String framework = FRAMEWORK_TAGS.get(type.getName());
    if (framework == null) {
      checkEquality(type, keyClasses);
    }
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) != 0
            || (framework != null && DERIVED.contains(field.getName()))) {
          continue;
        }
        if (!open.test(field)) {
          throw refusal(
              type,
              "its fields cannot be read. Open %s to the module dev.satsuma.redis, or use another key"
                  .formatted(owner.getPackageName()));
        }
        fields.add(field);
      }
    }
    // The sort is stable, so a field comes before the one of a superclass that it hides.
    fields.sort(Comparator.comparing(Field::getName));
    var tag = new StringBuilder();
    Text.escape(framework != null ? framework : "@" + type.getName(), "@._$", tag);
    return new Shape(tag.toString(), List.copyOf(fields));
  }

  private static void checkEquality(Class<?> type, ClassPatterns keyClasses) {
    Method equals;
    try {
      equals = type.getMethod("equals", Object.class);
    } catch (NoSuchMethodException e) {
      throw new AssertionError(e);
    }
    if (equals.getDeclaringClass() == Object.class) {
      throw refusal(type, "it does not override equals, so no other node could name the entry");
    }
    // The equals that the compiler writes for a record is final, and one written by hand is not.
    boolean generated = type.isRecord() && Modifier.isFinal(equals.getModifiers());
    if (!generated && !keyClasses.matches(type)) {
      throw refusal(
          type,
          "equal keys must give the same bytes on every node. If its equals compares exactly its"
              + " fields that are not transient, say so with shared.keyClasses="
              + type.getName()
              + "; otherwise use a record or a string");
    }
  }

  static CacheException refusal(Class<?> type, String reason) {
    return new CacheException(
        "A key of a shared cache cannot be or hold a " + type.getTypeName() + ": " + reason);
  }
}
