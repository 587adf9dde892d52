package dev.satsuma.jcache.internal.copy;

import java.time.DayOfWeek;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Plans for the JDK's collections, through their public methods. Each is for the exact class. */
@SuppressWarnings({"JdkObsolete", "NonApiType"})
final class CollectionPlans {
  private static final Map<Class<?>, Plan> PLANS = new HashMap<>();

  static {
    PLANS.put(ArrayList.class, CollectionPlans::copyArrayList);
    PLANS.put(LinkedList.class, sequence(size -> new LinkedList<>()));
    PLANS.put(ArrayDeque.class, sequence(ArrayDeque::new));
    PLANS.put(ConcurrentLinkedQueue.class, sequence(size -> new ConcurrentLinkedQueue<>()));
    PLANS.put(CopyOnWriteArrayList.class, CollectionPlans::copyCopyOnWriteList);

    PLANS.put(HashSet.class, hashSet(size -> new HashSet<>(capacityFor(size))));
    PLANS.put(LinkedHashSet.class, hashSet(size -> new LinkedHashSet<>(capacityFor(size))));
    PLANS.put(TreeSet.class, CollectionPlans::copyTreeSet);
    // An EnumSet has one of two classes, by the number of constants.
    PLANS.put(EnumSet.noneOf(DayOfWeek.class).getClass(), CollectionPlans::copyEnumSet);
    PLANS.put(
        EnumSet.noneOf(Character.UnicodeScript.class).getClass(), CollectionPlans::copyEnumSet);

    PLANS.put(HashMap.class, hashMap(map -> new HashMap<>(capacityFor(map.size()))));
    PLANS.put(ConcurrentHashMap.class, hashMap(map -> new ConcurrentHashMap<>(map.size())));
    PLANS.put(LinkedHashMap.class, hashMap(CollectionPlans::emptyLinkedMapLike));
    PLANS.put(TreeMap.class, CollectionPlans::copyTreeMap);
    PLANS.put(EnumMap.class, CollectionPlans::copyEnumMap);

    PLANS.putAll(ImmutableCollectionPlans.all());
    PLANS.putAll(ViewPlan.all());
    PLANS.putAll(HolderPlans.all());
  }

  private CollectionPlans() {}

  static @Nullable Plan of(Class<?> type) {
    return PLANS.get(type);
  }

  private static int capacityFor(int size) {
    return Math.max(16, (int) Math.ceil(size / 0.75));
  }

  /** Does what {@link #sequence} does, without virtual calls, for the commonest collection. */
  private static Object copyArrayList(Object original, Traversal traversal) throws Throwable {
    var from = (ArrayList<?>) original;
    var to = new ArrayList<@Nullable Object>(from.size());
    traversal.register(original, to);
    // A run of elements of one class needs one look-up.
    Class<?> type = null;
    Plan plan = Plan.SHARE;
    for (Object element : from) {
      if (element != null && element.getClass() != type) {
        type = element.getClass();
        plan = traversal.planOf(element);
      }
      to.add(element == null ? null : traversal.copy(element, plan));
    }
    return to;
  }

  private static Plan sequence(IntFunction<Collection<@Nullable Object>> factory) {
    return (original, traversal) -> {
      var from = (Collection<?>) original;
      Collection<@Nullable Object> to = traversal.register(original, factory.apply(from.size()));
      for (Object element : from) {
        to.add(traversal.copy(element));
      }
      return to;
    };
  }

  private static Object copyCopyOnWriteList(Object original, Traversal traversal) throws Throwable {
    var to = new CopyOnWriteArrayList<@Nullable Object>();
    traversal.register(original, to);
    @Nullable Object[] elements = ((List<?>) original).toArray();
    for (int i = 0; i < elements.length; i++) {
      elements[i] = traversal.copy(elements[i]);
    }
    to.addAll(Arrays.asList(elements));
    return to;
  }

  private static Plan hashSet(IntFunction<Set<@Nullable Object>> factory) {
    return (original, traversal) -> {
      var from = (Set<?>) original;
      Set<@Nullable Object> to = traversal.register(original, factory.apply(from.size()));
      for (Object element : from) {
        to.add(traversal.copyCompletely(element));
      }
      return to;
    };
  }

  private static Plan hashMap(
      Function<Map<?, ?>, Map<@Nullable Object, @Nullable Object>> factory) {
    return (original, traversal) -> {
      var from = (Map<?, ?>) original;
      Map<@Nullable Object, @Nullable Object> to =
          traversal.register(original, factory.apply(from));
      for (Map.Entry<?, ?> entry : from.entrySet()) {
        to.put(traversal.copyCompletely(entry.getKey()), traversal.copy(entry.getValue()));
      }
      return to;
    };
  }

  /** No method tells whether a map is in access order, but a clone keeps that. */
  @SuppressWarnings("unchecked")
  private static Map<@Nullable Object, @Nullable Object> emptyLinkedMapLike(Map<?, ?> map) {
    var empty = (Map<@Nullable Object, @Nullable Object>) ((LinkedHashMap<?, ?>) map).clone();
    empty.clear();
    return empty;
  }

  private static Object copyTreeSet(Object original, Traversal traversal) throws Throwable {
    var from = (TreeSet<?>) original;
    var to = new TreeSet<@Nullable Object>(copyComparator(original, from.comparator(), traversal));
    traversal.finish(original, to);
    for (Object element : from) {
      Object copy = traversal.copyCompletely(element);
      requireOrderKept(original, to.add(copy) && to.last() == copy);
    }
    return to;
  }

  private static Object copyTreeMap(Object original, Traversal traversal) throws Throwable {
    var from = (TreeMap<?, ?>) original;
    var to =
        new TreeMap<@Nullable Object, @Nullable Object>(
            copyComparator(original, from.comparator(), traversal));
    traversal.finish(original, to);
    for (Map.Entry<?, ?> entry : from.entrySet()) {
      int size = to.size();
      Object key = traversal.copyCompletely(entry.getKey());
      to.put(key, traversal.copy(entry.getValue()));
      requireOrderKept(original, to.size() > size && to.lastKey() == key);
    }
    return to;
  }

  @SuppressWarnings("unchecked")
  private static @Nullable Comparator<@Nullable Object> copyComparator(
      Object owner, @Nullable Comparator<?> comparator, Traversal traversal) throws Throwable {
    traversal.begin(owner);
    return (Comparator<@Nullable Object>) traversal.copyCompletely(comparator);
  }

  /**
   * A stream rebuilds a tree without comparing, so it keeps an order that the keys no longer have.
   */
  private static void requireOrderKept(Object tree, boolean kept) {
    if (!kept) {
      throw new NeedsSerialization(tree, "has keys that are out of order");
    }
  }

  private static Object copyEnumSet(Object original, Traversal traversal) {
    var from = (EnumSet<?>) original;
    requireSharedConstants(original, from.isEmpty() ? EnumSet.complementOf(from) : from, traversal);
    return traversal.register(original, from.clone());
  }

  @SuppressWarnings("unchecked")
  private static Object copyEnumMap(Object original, Traversal traversal) throws Throwable {
    var from = (EnumMap<?, ?>) original;
    requireSharedConstants(original, from.keySet(), traversal);
    var to = (Map<Object, @Nullable Object>) (Map<?, ?>) from.clone();
    to.clear();
    traversal.register(original, to);
    for (Map.Entry<?, ?> entry : from.entrySet()) {
      to.put(entry.getKey(), traversal.copy(entry.getValue()));
    }
    return to;
  }

  /** A clone keeps its enum class, which is right only if that is also the manager's. */
  private static void requireSharedConstants(Object owner, Set<?> constants, Traversal traversal) {
    if (constants.isEmpty() || traversal.planOf(constants.iterator().next()) != Plan.SHARE) {
      throw new NeedsSerialization(
          owner, "has no constant that shows its enum to be the cache manager's");
    }
  }
}
