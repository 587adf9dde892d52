package dev.satsuma.cache.internal.size;

import static dev.satsuma.cache.internal.size.Layout.object;
import static dev.satsuma.cache.internal.size.Layout.referenceArray;

import dev.satsuma.cache.internal.PerClass;
import dev.satsuma.cache.internal.size.Plan.Model;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.Spliterator;
import java.util.Stack;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.Vector;
import java.util.WeakHashMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.function.IntToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Models of the JDK's collections and maps. Each class listed here holds its elements itself, so
 * iterating over it reaches no collection of the application's. Its arrays and nodes are worked out
 * from the number of elements.
 */
final class JdkCollections {
  private static final long HASH_NODE = object(3, 4);
  private static final long LINKED_HASH_NODE = object(5, 4);
  private static final long TREE_NODE = object(5, 1);

  /** The view that a set's inner map keeps once the set has been iterated over. */
  private static final long KEY_SET = object(1, 0);

  /** A skip list has an index node for every second entry. */
  private static final long SKIP_LIST_NODE = object(3, 0) * 3 / 2;

  /** The bytes of a class's arrays, nodes and inner maps, by its number of elements. */
  private static final Map<Class<?>, IntToLongFunction> STORAGE = new HashMap<>();

  /** The classes whose spliterator divides their hash table, and so shows its length. */
  private static final Set<Class<?>> SPLIT_BY_SLOT = new HashSet<>();

  private static final PerClass<Boolean> UNREADABLE_RANGE =
      new PerClass<>(
          type -> {
            Planner.warn(type, "it is a range of another set, so copy it into a plain collection");
            return true;
          });

  static {
    Map<Integer, Integer> hashed = new HashMap<>();
    Map<Integer, Integer> linked = new LinkedHashMap<>();
    Map<Integer, Integer> concurrent = new ConcurrentHashMap<>();
    Map<Integer, Integer> sorted = new TreeMap<>();
    add(n -> hashTable(n, HASH_NODE), HashMap.class, ConcurrentHashMap.class);
    Collections.addAll(SPLIT_BY_SLOT, HashMap.class, HashSet.class, ConcurrentHashMap.class);
    Collections.addAll(SPLIT_BY_SLOT, viewsOf(hashed));
    Collections.addAll(SPLIT_BY_SLOT, viewsOf(concurrent));
    add(n -> hashTable(n, LINKED_HASH_NODE), LinkedHashMap.class);
    add(n -> hashTable(n, object(6, 4)), WeakHashMap.class);
    add(n -> referenceArray(Math.max(11, 2L * n)) + n * HASH_NODE, Hashtable.class);
    add(n -> object(8, 20) + hashTable(n, HASH_NODE), Properties.class);
    add(n -> object(4, 16) + KEY_SET + hashTable(n, HASH_NODE), HashSet.class);
    add(n -> object(4, 16) + hashTable(n, HASH_NODE), viewsOf(hashed));
    add(n -> object(8, 20) + hashTable(n, HASH_NODE), viewsOf(concurrent));
    add(n -> object(6, 17) + KEY_SET + hashTable(n, LINKED_HASH_NODE), LinkedHashSet.class);
    add(n -> object(6, 17) + hashTable(n, LINKED_HASH_NODE), viewsOf(linked));
    add(n -> referenceArray(Math.max(64, 2 * powerOfTwo(n * 3L / 2))), IdentityHashMap.class);
    add(n -> n * TREE_NODE, TreeMap.class);
    add(n -> object(7, 8) + n * TREE_NODE, TreeSet.class, sorted.values().getClass());
    add(n -> object(7, 8) + n * TREE_NODE, sorted.keySet().getClass());
    add(n -> object(7, 8) + n * TREE_NODE, sorted.entrySet().getClass());
    add(n -> n * SKIP_LIST_NODE, ConcurrentSkipListMap.class, ConcurrentSkipListSet.class);

    add(JdkCollections::grownArray, ArrayList.class, PriorityQueue.class);
    add(n -> 4 * object(3, 4) + grownArray(n), PriorityBlockingQueue.class);
    add(JdkCollections::grownArray, new ArrayList<>().subList(0, 0).getClass());
    add(n -> referenceArray(Math.max(10, n * 3L / 2)), Vector.class, Stack.class);
    add(n -> referenceArray(Math.max(17, n * 5L / 4)), ArrayDeque.class, ArrayBlockingQueue.class);
    add(n -> n * object(3, 0), LinkedList.class, ConcurrentLinkedDeque.class);
    add(n -> n * object(3, 0), LinkedBlockingDeque.class);
    add(n -> (n + 1L) * object(2, 0), ConcurrentLinkedQueue.class, LinkedBlockingQueue.class);
    add(n -> object(0, 0) + referenceArray(n), CopyOnWriteArrayList.class);
    add(n -> object(2, 0) + object(0, 0) + referenceArray(n), CopyOnWriteArraySet.class);
    add(Layout::referenceArray, EnumMap.class, Arrays.asList().getClass());

    add(Layout::referenceArray, List.of().getClass(), List.of().subList(0, 0).getClass());
    add(n -> referenceArray(2L * n), Set.of().getClass());
    add(n -> referenceArray(4L * n), Map.of().getClass());
    Stream.of(
            List.of(1),
            Set.of(1),
            Map.of(1, 1),
            Collections.singletonList(1),
            Collections.singleton(1),
            Collections.singletonMap(1, 1),
            Collections.nCopies(2, 1))
        .forEach(inline -> add(n -> 0, inline.getClass()));
  }

  private JdkCollections() {}

  /** Returns the model of a class, given the nearest of its superclasses that is the JDK's. */
  static @Nullable Model modelOf(Class<?> type, Class<?> jdkBase) {
    IntToLongFunction storage = STORAGE.get(jdkBase);
    if (storage == null) {
      return EnumSet.class.isAssignableFrom(type) ? (set, traversal) -> {} : Wrappers.modelOf(type);
    }
    if (type != jdkBase) {
      return Subclasses.modelOf(type, jdkBase, storage);
    }
    boolean showsSlots = SPLIT_BY_SLOT.contains(type);
    boolean isEntrySet = type.getSimpleName().contains("EntrySet");
    boolean isSortedSet = NavigableSet.class.isAssignableFrom(type);
    boolean isMap = Map.class.isAssignableFrom(type);
    return (container, traversal) -> {
      if (isSortedSet && RangeViews.comparesApplicationObjects((NavigableSet<?>) container)) {
        UNREADABLE_RANGE.get(type);
        return;
      }
      Collection<?> all = isMap ? ((Map<?, ?>) container).entrySet() : (Collection<?>) container;
      int size = all.size();
      traversal.add(storage.applyAsLong(size));
      if (showsSlots) {
        traversal.add(actualTable(all) - hashTable(size, 0));
      }
      if (isMap || isEntrySet) {
        traversal.visitEntries(asEntries(all), size);
      } else {
        traversal.visitElements(all, size);
      }
    };
  }

  /**
   * Returns whether the fields of this class of the JDK's tell more than its model, if they can be
   * read: they lead to the collection behind a view or wrapper, or to a list's whole array.
   */
  static boolean isBestReadByFields(Class<?> jdkBase) {
    return STORAGE.containsKey(jdkBase)
        ? jdkBase.isMemberClass()
            || jdkBase == ArrayList.class
            || NavigableSet.class.isAssignableFrom(jdkBase)
        : !EnumSet.class.isAssignableFrom(jdkBase);
  }

  @SuppressWarnings("unchecked") // It is a map's entry set.
  private static Collection<Map.Entry<?, ?>> asEntries(Collection<?> entrySet) {
    return (Collection<Map.Entry<?, ?>>) entrySet;
  }

  /** Each split halves the range of slots, down to one. An unused map has no table. */
  private static long actualTable(Collection<?> hashed) {
    Spliterator<?> range = hashed.spliterator();
    long slots = 1;
    while (range.trySplit() != null) {
      slots *= 2;
    }
    return slots == 1 ? 0 : referenceArray(slots);
  }

  /**
   * A table doubles when it is three quarters full. It starts at 16 slots unless it was made as a
   * copy, so a small one is taken to be about halfway between.
   */
  private static long hashTable(int size, long node) {
    long needed = powerOfTwo((size * 4L + 2) / 3);
    long slots = needed >= 16 ? needed : (needed + 15) / 2;
    return size == 0 ? 0 : referenceArray(slots) + size * node;
  }

  /** A list that was copied has no spare room, and one that grew has; this is halfway between. */
  private static long grownArray(int size) {
    long capacity = 10;
    while (capacity < size) {
      capacity += capacity >> 1;
    }
    return size == 0 ? 0 : referenceArray((size + capacity) / 2);
  }

  private static long powerOfTwo(long least) {
    return Long.highestOneBit(Math.max(1, 2 * least - 1));
  }

  private static Class<?>[] viewsOf(Map<?, ?> map) {
    return new Class<?>[] {
      map.keySet().getClass(), map.values().getClass(), map.entrySet().getClass()
    };
  }

  private static void add(IntToLongFunction storage, Class<?>... types) {
    for (Class<?> type : types) {
      STORAGE.put(type, storage);
    }
  }
}
