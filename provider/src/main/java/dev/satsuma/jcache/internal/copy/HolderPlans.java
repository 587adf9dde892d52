package dev.satsuma.jcache.internal.copy;

import static java.util.Objects.requireNonNull;

import java.util.AbstractMap.SimpleEntry;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentHashMap.KeySetView;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Plans for the JDK's classes that hold one or two objects, and show them by public methods. */
final class HolderPlans {
  private HolderPlans() {}

  static Map<Class<?>, Plan> all() {
    return Map.of(
        AtomicReference.class, HolderPlans::copyReference,
        SimpleEntry.class, HolderPlans::copyEntry,
        SimpleImmutableEntry.class, HolderPlans::copyImmutableEntry,
        KeySetView.class, HolderPlans::copyKeySet);
  }

  private static Object copyReference(Object original, Traversal traversal) throws Throwable {
    var to = traversal.register(original, new AtomicReference<@Nullable Object>());
    to.set(traversal.copy(((AtomicReference<?>) original).get()));
    return to;
  }

  private static Object copyEntry(Object original, Traversal traversal) throws Throwable {
    var from = (Map.Entry<?, ?>) original;
    traversal.begin(original);
    var to =
        new SimpleEntry<@Nullable Object, @Nullable Object>(traversal.copy(from.getKey()), null);
    traversal.finish(original, to);
    to.setValue(traversal.copy(from.getValue()));
    return to;
  }

  private static @Nullable Object copyImmutableEntry(Object original, Traversal traversal)
      throws Throwable {
    var from = (Map.Entry<?, ?>) original;
    traversal.begin(original);
    return traversal.finish(
        original,
        new SimpleImmutableEntry<>(traversal.copy(from.getKey()), traversal.copy(from.getValue())));
  }

  /** The graph may hold the set's map too, and the two must stay joined. */
  @SuppressWarnings("unchecked")
  private static @Nullable Object copyKeySet(Object original, Traversal traversal)
      throws Throwable {
    var from = (KeySetView<?, ?>) original;
    traversal.begin(original);
    var map = (ConcurrentHashMap<?, Object>) requireNonNull(traversal.copy(from.getMap()));
    Object mapped = traversal.copy(from.getMappedValue());
    return traversal.finish(original, mapped == null ? map.keySet() : map.keySet(mapped));
  }
}
