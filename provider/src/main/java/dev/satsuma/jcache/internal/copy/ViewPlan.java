package dev.satsuma.jcache.internal.copy;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Copies a view, such as {@code Collections.unmodifiableList}, as the same view of a copy of what
 * backs it. The graph may hold the backing object too, and the two must stay joined.
 */
record ViewPlan(UnaryOperator<Object> wrapper) implements Plan {
  /** What {@code List.of}, {@code Set.of} and {@code Map.of} are replaced with in a stream. */
  private static final String IMMUTABLE_SERIAL_FORM = "java.util.CollSer";

  /** A stream replaces an unmodifiable list that has random access with a new one of this class. */
  @SuppressWarnings("JdkObsolete")
  private static final Class<?> LIST_SERIAL_FORM =
      Collections.unmodifiableList(new LinkedList<>()).getClass();

  @SuppressWarnings("JdkObsolete") // A list without random access gets a view of another class.
  static Map<Class<?>, Plan> all() {
    var plans = new HashMap<Class<?>, Plan>();
    BiConsumer<Object, UnaryOperator<Object>> add =
        (sample, wrapper) -> plans.put(wrapper.apply(sample).getClass(), new ViewPlan(wrapper));
    add.accept(new Object[0], array -> Arrays.asList((Object[]) array));
    add.accept(new ArrayList<>(), list -> Collections.unmodifiableList((List<?>) list));
    add.accept(new LinkedList<>(), list -> Collections.unmodifiableList((List<?>) list));
    add.accept(new ArrayList<>(), all -> Collections.unmodifiableCollection((Collection<?>) all));
    add.accept(new HashSet<>(), set -> Collections.unmodifiableSet((Set<?>) set));
    add.accept(new HashMap<>(), map -> Collections.unmodifiableMap((Map<?, ?>) map));
    add.accept(new TreeSet<>(), set -> Collections.unmodifiableSortedSet((SortedSet<?>) set));
    add.accept(new TreeSet<>(), set -> Collections.unmodifiableNavigableSet((NavigableSet<?>) set));
    add.accept(new TreeMap<>(), map -> Collections.unmodifiableSortedMap((SortedMap<?, ?>) map));
    add.accept(
        new TreeMap<>(), map -> Collections.unmodifiableNavigableMap((NavigableMap<?, ?>) map));
    return plans;
  }

  @Override
  public @Nullable Object copy(Object original, Traversal traversal) throws Throwable {
    Object backing = BackingFinder.backingOf(original);
    if (backing != null && backing.getClass().getName().equals(IMMUTABLE_SERIAL_FORM)) {
      // This gives an equal collection. As it is immutable, the view need not stay joined to it.
      backing =
          (Object) requireNonNull(SerialHooks.readResolve(backing.getClass())).invokeExact(backing);
    }
    if (backing == null || !isBacking(backing)) {
      throw new NeedsSerialization(
          original, "is a view of a collection that is replaced in a stream");
    }
    traversal.begin(original);
    return traversal.finish(original, wrapper.apply(requireNonNull(traversal.copy(backing))));
  }

  private static boolean isBacking(Object object) {
    return object.getClass() != LIST_SERIAL_FORM
        && (object instanceof Collection || object instanceof Map || object instanceof Object[]);
  }

  /**
   * Finds what backs a view, which no method reveals. A stream is offered that object for
   * replacement, and replaces it with null so as to write nothing more.
   */
  private static final class BackingFinder extends ObjectOutputStream {
    private int objects;
    private @Nullable Object backing;

    private BackingFinder() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    static @Nullable Object backingOf(Object view) throws IOException {
      var finder = new BackingFinder();
      finder.writeObject(view);
      return finder.objects == 2 ? finder.backing : null;
    }

    @Override
    protected void writeClassDescriptor(ObjectStreamClass descriptor) {}

    @Override
    protected @Nullable Object replaceObject(Object object) {
      if (++objects == 1) {
        return object;
      }
      backing = object;
      return null;
    }
  }
}
