package dev.satsuma.cache.internal.table;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;

/** Measures a table's private parts. */
public final class Tables {
  private Tables() {}

  public static int buckets(Table<?> table) {
    return ((Slot[]) read(table, "buckets")).length;
  }

  public static int overflow(Table<?> table) {
    List<Slot> slots = new ArrayList<>();
    Overflow.forEach(
        (Overflow) read(table, "overflow"), Integer.MIN_VALUE, Integer.MAX_VALUE, slots::add);
    return slots.size();
  }

  private static Object read(Table<?> table, String name) {
    try {
      Field field = Table.class.getDeclaredField(name);
      field.setAccessible(true);
      return field.get(table);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Table." + name, e);
    }
  }
}
