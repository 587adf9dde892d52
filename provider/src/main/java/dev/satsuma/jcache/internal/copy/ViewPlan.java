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
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Copies a view, such as {@code Collections.unmodifiableList}, as the same view of a copy of what
 * backs it. The graph may hold the backing object too, and the two must stay joined.
 */
record ViewPlan(UnaryOperator<Object> wrapper) implements Plan {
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
    return plans;
  }

  @Override
  public @Nullable Object copy(Object original, Walk walk) throws Throwable {
    Object backing = Probe.backingOf(original);
    // The probe sees an inner view only after its writeReplace, which loses its identity.
    if (backing == null || !isBacking(backing) || walk.planOf(backing) instanceof ViewPlan) {
      throw NeedsSerialization.INSTANCE;
    }
    walk.begin(original);
    return walk.finish(original, wrapper.apply(requireNonNull(walk.copy(backing))));
  }

  private static boolean isBacking(Object object) {
    return object instanceof Collection || object instanceof Map || object instanceof Object[];
  }

  /** No method reveals what backs a view, but a stream is shown it, and may write null instead. */
  private static final class Probe extends ObjectOutputStream {
    private int objects;
    private @Nullable Object backing;

    private Probe() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    static @Nullable Object backingOf(Object view) throws IOException {
      var probe = new Probe();
      probe.writeObject(view);
      return probe.objects == 2 ? probe.backing : null;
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
