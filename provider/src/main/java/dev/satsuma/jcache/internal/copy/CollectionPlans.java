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
  }

  private CollectionPlans() {}

  static @Nullable Plan of(Class<?> type) {
    return PLANS.get(type);
  }

  private static int capacityFor(int size) {
    return Math.max(16, (int) Math.ceil(size / 0.75));
  }

  /** Apart from {@link #sequence}, so that the commonest collection's calls are not virtual. */
  private static Object copyArrayList(Object original, Walk walk) throws Throwable {
    var from = (ArrayList<?>) original;
    var to = new ArrayList<@Nullable Object>(from.size());
    walk.remember(original, to);
    // A run of elements of one class needs one look-up.
    Class<?> type = null;
    Plan plan = Plan.SHARE;
    for (Object element : from) {
      if (element != null && element.getClass() != type) {
        type = element.getClass();
        plan = walk.planOf(element);
      }
      to.add(element == null ? null : walk.copy(element, plan));
    }
    return to;
  }

  private static Plan sequence(IntFunction<Collection<@Nullable Object>> factory) {
    return (original, walk) -> {
      var from = (Collection<?>) original;
      Collection<@Nullable Object> to = walk.remember(original, factory.apply(from.size()));
      for (Object element : from) {
        to.add(walk.copy(element));
      }
      return to;
    };
  }

  private static Object copyCopyOnWriteList(Object original, Walk walk) throws Throwable {
    var to = new CopyOnWriteArrayList<@Nullable Object>();
    walk.remember(original, to);
    @Nullable Object[] elements = ((List<?>) original).toArray();
    for (int i = 0; i < elements.length; i++) {
      elements[i] = walk.copy(elements[i]);
    }
    to.addAll(Arrays.asList(elements));
    return to;
  }

  private static Plan hashSet(IntFunction<Set<@Nullable Object>> factory) {
    return (original, walk) -> {
      var from = (Set<?>) original;
      Set<@Nullable Object> to = walk.remember(original, factory.apply(from.size()));
      for (Object element : from) {
        to.add(walk.copyKey(element));
      }
      return to;
    };
  }

  private static Plan hashMap(
      Function<Map<?, ?>, Map<@Nullable Object, @Nullable Object>> factory) {
    return (original, walk) -> {
      var from = (Map<?, ?>) original;
      Map<@Nullable Object, @Nullable Object> to = walk.remember(original, factory.apply(from));
      for (Map.Entry<?, ?> entry : from.entrySet()) {
        to.put(walk.copyKey(entry.getKey()), walk.copy(entry.getValue()));
      }
      return to;
    };
  }

  /** Only a clone can tell whether the map is in access order. */
  @SuppressWarnings("unchecked")
  private static Map<@Nullable Object, @Nullable Object> emptyLinkedMapLike(Map<?, ?> map) {
    var empty = (Map<@Nullable Object, @Nullable Object>) ((LinkedHashMap<?, ?>) map).clone();
    empty.clear();
    return empty;
  }

  private static Object copyTreeSet(Object original, Walk walk) throws Throwable {
    var from = (TreeSet<?>) original;
    var to = new TreeSet<@Nullable Object>(copyComparator(original, from.comparator(), walk));
    walk.finish(original, to);
    for (Object element : from) {
      Object copy = walk.copyKey(element);
      requireOrderKept(to.add(copy) && to.last() == copy);
    }
    return to;
  }

  private static Object copyTreeMap(Object original, Walk walk) throws Throwable {
    var from = (TreeMap<?, ?>) original;
    var to =
        new TreeMap<@Nullable Object, @Nullable Object>(
            copyComparator(original, from.comparator(), walk));
    walk.finish(original, to);
    for (Map.Entry<?, ?> entry : from.entrySet()) {
      int size = to.size();
      Object key = walk.copyKey(entry.getKey());
      to.put(key, walk.copy(entry.getValue()));
      requireOrderKept(to.size() > size && to.lastKey() == key);
    }
    return to;
  }

  @SuppressWarnings("unchecked")
  private static @Nullable Comparator<@Nullable Object> copyComparator(
      Object owner, @Nullable Comparator<?> comparator, Walk walk) throws Throwable {
    walk.begin(owner);
    return (Comparator<@Nullable Object>) walk.copyKey(comparator);
  }

  /** A stream rebuilds a tree without comparing, so it keeps the order even if the copies don't. */
  private static void requireOrderKept(boolean kept) {
    if (!kept) {
      throw NeedsSerialization.INSTANCE;
    }
  }

  private static Object copyEnumSet(Object original, Walk walk) {
    var from = (EnumSet<?>) original;
    requireSharedConstants(from.isEmpty() ? EnumSet.complementOf(from) : from, walk);
    return walk.remember(original, from.clone());
  }

  @SuppressWarnings("unchecked")
  private static Object copyEnumMap(Object original, Walk walk) throws Throwable {
    var from = (EnumMap<?, ?>) original;
    requireSharedConstants(from.keySet(), walk);
    var to = (Map<Object, @Nullable Object>) (Map<?, ?>) from.clone();
    to.clear();
    walk.remember(original, to);
    for (Map.Entry<?, ?> entry : from.entrySet()) {
      to.put(entry.getKey(), walk.copy(entry.getValue()));
    }
    return to;
  }

  /** A clone keeps its enum class, which is right only if that is also the manager's. */
  private static void requireSharedConstants(Set<?> constants, Walk walk) {
    if (constants.isEmpty() || walk.planOf(constants.iterator().next()) != Plan.SHARE) {
      throw NeedsSerialization.INSTANCE;
    }
  }
}
