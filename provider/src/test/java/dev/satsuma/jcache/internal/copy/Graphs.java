package dev.satsuma.jcache.internal.copy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Date;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** The oracle: plain serialization, and a description of a graph that two copies can be held to. */
final class Graphs {
  private final IdentityHashMap<Object, Integer> numbers = new IdentityHashMap<>();
  private final StringBuilder text = new StringBuilder();

  private Graphs() {}

  static Object serialized(Object object) throws IOException, ClassNotFoundException {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(object);
    }
    try (var in = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      return in.readObject();
    }
  }

  /** Describes every class and field, transient ones too, and which references are the same. */
  static String describe(Object root) {
    var graph = new Graphs();
    graph.visit(root);
    return graph.text.toString();
  }

  /** Returns the objects of a graph whose state can change. */
  static Set<Object> mutableObjects(Object root) {
    var graph = new Graphs();
    graph.visit(root);
    Set<Object> objects = graph.numbers.keySet();
    objects.removeIf(
        object ->
            object == Specimens.Singleton.INSTANCE
                || object
                    .getClass()
                    .getName()
                    .matches(".*\\$(List12|ListN|Set12|SetN|Map1|MapN|Singleton.+|Empty.+)"));
    return objects;
  }

  private void visit(Object object) {
    if (object == null || isValue(object)) {
      text.append(object == null ? "" : object.getClass().getName())
          .append(':')
          .append(object)
          .append(' ');
      return;
    }
    Integer number = numbers.putIfAbsent(object, numbers.size());
    if (number != null) {
      text.append('#').append(number).append(' ');
      return;
    }
    text.append('\n').append(object.getClass().getName()).append('(');
    visitParts(object);
    text.append(')');
  }

  private static boolean isValue(Object object) {
    return (object instanceof Number
            && !(object instanceof AtomicLong || object instanceof AtomicInteger))
        || object instanceof String
        || object instanceof Boolean
        || object instanceof Character
        || object instanceof Enum
        || object instanceof Class
        || object instanceof UUID
        || object instanceof LocalDate;
  }

  @SuppressWarnings("JavaUtilDate")
  private void visitParts(Object object) {
    if (object.getClass().isArray()) {
      for (int i = 0; i < Array.getLength(object); i++) {
        visit(Array.get(object, i));
      }
    } else if (object instanceof Map<?, ?> map) {
      for (Object key : inOrder(map, map.keySet())) {
        visit(key);
        visit(map.get(key));
      }
    } else if (object instanceof Set<?> set) {
      for (Object element : inOrder(set, set)) {
        visit(element);
        visit(set.contains(element));
      }
    } else if (object instanceof Collection<?> collection) {
      collection.forEach(this::visit);
    } else if (object instanceof Map.Entry<?, ?> entry) {
      visit(entry.getKey());
      visit(entry.getValue());
    } else if (object instanceof AtomicReference<?> reference) {
      visit(reference.get());
    } else if (object instanceof Date date) {
      text.append(date.getTime()).append(date);
    } else if (object.getClass().getModule().isNamed()) {
      // CollSer is what a stream leaves where a cycle runs through List.of.
      text.append(object.getClass().getName().equals("java.util.CollSer") ? "" : object);
    } else {
      visitFields(object);
    }
  }

  /** The order of a hash table is unspecified; that of any other collection must be kept. */
  private static List<Object> inOrder(Object owner, Set<?> keys) {
    var ordered = new ArrayList<Object>(keys);
    if (!owner.getClass().getSimpleName().matches("(Linked|Tree|Enum).*")) {
      ordered.sort(Comparator.comparing(String::valueOf));
    }
    return ordered;
  }

  private void visitFields(Object object) {
    for (Class<?> type = object.getClass();
        !type.getModule().isNamed();
        type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          text.append(field.getName()).append('=');
          try {
            visit(field.get(object));
          } catch (IllegalAccessException e) {
            throw new LinkageError(field.toString(), e);
          }
        }
      }
    }
  }
}
