package dev.satsuma.jcache.internal.copy;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Plans for {@code List.of}, {@code Collections.singletonList} and the like. Such a collection is
 * shared if all that it holds is, and is otherwise built anew.
 */
final class ImmutableCollectionPlans {
  private ImmutableCollectionPlans() {}

  static Map<Class<?>, Plan> all() {
    var plans = new HashMap<Class<?>, Plan>();
    Plan list = collection(ImmutableCollectionPlans::listLike);
    plans.put(List.of().getClass(), list);
    plans.put(List.of(1).getClass(), list);
    Plan set = collection((original, parts) -> Set.of(parts));
    plans.put(Set.of().getClass(), set);
    plans.put(Set.of(1).getClass(), set);
    Plan map =
        new Rebuilt(ImmutableCollectionPlans::keysAndValues, (original, parts) -> mapOf(parts));
    plans.put(Map.of().getClass(), map);
    plans.put(Map.of(1, 1).getClass(), map);
    plans.put(
        Collections.singletonList(1).getClass(),
        collection((original, parts) -> Collections.singletonList(parts[0])));
    plans.put(
        Collections.singleton(1).getClass(),
        collection((original, parts) -> Collections.singleton(parts[0])));
    plans.put(
        Collections.singletonMap(1, 1).getClass(),
        new Rebuilt(
            ImmutableCollectionPlans::keysAndValues,
            (original, parts) -> Collections.singletonMap(parts[0], parts[1])));
    return plans;
  }

  private static Plan collection(BiFunction<Object, Object[], Object> builder) {
    return new Rebuilt(ImmutableCollectionPlans::elements, builder);
  }

  private static Object[] elements(Object collection) {
    return ((Collection<?>) collection).toArray();
  }

  private static Object[] keysAndValues(Object original) {
    var map = (Map<?, ?>) original;
    var parts = new Object[2 * map.size()];
    int next = 0;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      parts[next++] = entry.getKey();
      parts[next++] = entry.getValue();
    }
    return parts;
  }

  /** {@code Stream.toList} has the class of {@code List.of}, but answers queries about null. */
  @SuppressWarnings("ReferenceEquality")
  private static Object listLike(Object original, Object[] elements) {
    var list = (List<?>) original;
    boolean allowsNull = Arrays.asList(list.toArray()).contains(null) || List.copyOf(list) != list;
    return allowsNull ? Arrays.stream(elements).toList() : List.of(elements);
  }

  @SuppressWarnings("unchecked")
  private static Object mapOf(Object[] keysAndValues) {
    var entries = (Map.Entry<Object, Object>[]) new Map.Entry<?, ?>[keysAndValues.length / 2];
    Arrays.setAll(entries, i -> Map.entry(keysAndValues[2 * i], keysAndValues[2 * i + 1]));
    return Map.ofEntries(entries);
  }

  private record Rebuilt(
      Function<Object, Object[]> splitter, BiFunction<Object, Object[], Object> builder)
      implements Plan {
    @Override
    public @Nullable Object copy(Object original, Traversal traversal) throws Throwable {
      traversal.begin(original);
      @Nullable Object[] parts = splitter.apply(original);
      boolean hashesParts = !(original instanceof List);
      boolean shared = true;
      for (int i = 0; i < parts.length; i++) {
        Object copy = hashesParts ? traversal.copyCompletely(parts[i]) : traversal.copy(parts[i]);
        shared &= copy == parts[i];
        parts[i] = copy;
      }
      return traversal.finish(original, shared ? original : builder.apply(original, parts));
    }
  }
}
