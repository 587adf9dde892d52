package dev.satsuma.jcache.internal.serial;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * The canonical text of keys: the same for equal keys in every JVM, and different for others. It is
 * never read back, since an entry also holds its key in serialized form.
 */
public final class KeyText {
  private static final int MAX_DEPTH = 32;

  private final ClassPatterns keyClasses;
  private final Predicate<Field> open;
  private final Map<Class<?>, Shape> shapes = new ConcurrentHashMap<>();

  /**
   * Takes the classes whose equality is that of their fields, besides records.
   *
   * @param open makes a field accessible. It is the caller's code, since applications open their
   *     packages to the caller's module.
   */
  public KeyText(ClassPatterns keyClasses, Predicate<Field> open) {
    this.open = open;
    this.keyClasses = keyClasses;
  }

  /**
   * Returns the key's text, which is ASCII and has no braces.
   *
   * @throws CacheException if the key has none
   */
  public String of(Object key) {
    if (key.getClass().isArray()) {
      throw Shape.refusal(
          key.getClass(), "on its own an array equals only itself. Use a List or a string");
    }
    return text(key, 0);
  }

  private String text(@Nullable Object value, int depth) {
    if (value == null) {
      return "null";
    }
    String scalar = Scalars.of(value);
    if (scalar != null) {
      var out = new StringBuilder(scalar.length());
      Text.escape(scalar, "._-:/@+$", out);
      return out.toString();
    }
    Class<?> type = value.getClass();
    if (depth == MAX_DEPTH) {
      throw Shape.refusal(type, "it holds itself, or is nested over " + MAX_DEPTH + " deep");
    }
    List<String> parts = new ArrayList<>();
    String tag = split(value, depth + 1, parts);
    return tag + '(' + String.join(",", parts) + ')';
  }

  /** Adds the text of a compound value's parts, and returns its tag. */
  private String split(Object value, int depth, List<String> parts) {
    Class<?> type = value.getClass();
    if (type.isArray()) {
      for (int i = 0; i < Array.getLength(value); i++) {
        parts.add(text(Array.get(value, i), depth));
      }
      // Arrays.deepEquals tells primitive arrays apart by type, and no others.
      return value instanceof Object[] ? "array" : type.getComponentType().getName() + 's';
    } else if (value instanceof List<?> list) {
      list.forEach(element -> parts.add(text(element, depth)));
      return "list";
    } else if (hasOwnOrder(value)) {
      throw Shape.refusal(
          type, "its comparator decides what it equals. Copy it to a plain set or map");
    } else if (value instanceof Set<?> set) {
      set.forEach(element -> parts.add(text(element, depth)));
      Collections.sort(parts);
      return "set";
    } else if (value instanceof IdentityHashMap) {
      throw Shape.refusal(type, "it compares by identity. Use another map");
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((k, v) -> parts.add(text(k, depth) + '=' + text(v, depth)));
      Collections.sort(parts);
      return "map";
    }
    Shape shape = shapes.computeIfAbsent(type, t -> Shape.of(t, keyClasses, open));
    for (Field field : shape.fields()) {
      var part = new StringBuilder();
      Text.escape(field.getName(), "_$", part);
      try {
        parts.add(part.append('=').append(text(field.get(value), depth)).toString());
      } catch (IllegalAccessException e) {
        throw new IllegalStateException("a shape's fields are accessible", e);
      }
    }
    return shape.tag();
  }

  private static boolean hasOwnOrder(Object value) {
    return (value instanceof SortedSet<?> set && set.comparator() != null)
        || (value instanceof SortedMap<?, ?> map && map.comparator() != null);
  }
}
