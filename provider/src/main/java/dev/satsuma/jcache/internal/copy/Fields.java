package dev.satsuma.jcache.internal.copy;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns fields into method handles. The JVM compiles a much-used tree of handles as one method, so
 * a class's filler ends up much like a hand-written copy constructor.
 *
 * <p>A user's types are erased before they meet a shared handle, which would cache them and so pin
 * their loader.
 */
final class Fields {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();
  private static final MethodType FILLER =
      methodType(void.class, Object.class, Object.class, Traversal.class);

  private Fields() {}

  /** Returns the serialized fields that the class declares, in the stream's order. */
  static List<Field> serialized(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .filter(field -> (field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0)
        .sorted(Comparator.comparing(Field::getName))
        .toList();
  }

  /** Returns whether the field's type alone shows that its value needs no copy. */
  static boolean isShared(Field field) {
    Class<?> type = field.getType();
    return type.isPrimitive()
        || (Modifier.isFinal(type.getModifiers()) && JdkValues.planOf(type) == Plan.SHARE);
  }

  /** Returns a handle from {@code Object} to the field's erased type. */
  static MethodHandle getter(Field field) throws IllegalAccessException {
    MethodHandle getter = LOOKUP.unreflectGetter(open(field));
    return getter.asType(getter.type().erase());
  }

  /**
   * Returns a handle of type {@code (Object copy, Object original, Traversal)void} that copies the
   * fields. Immutable values go first, so that a cycle which hashes the copy finds them in place.
   */
  static MethodHandle filler(List<Field> fields) throws ReflectiveOperationException {
    var first = new ArrayList<MethodHandle>();
    var last = new ArrayList<MethodHandle>();
    for (Field field : fields) {
      Class<?> type = field.getType();
      if (isShared(field)) {
        MethodHandle assign = MethodHandles.filterArguments(setter(field), 1, getter(field));
        first.add(MethodHandles.dropArguments(assign, 2, Traversal.class));
      } else if (type.isEnum() || JdkValues.planOf(type) == Plan.SHARE) {
        // Such as BigInteger, whose field may yet hold a mutable subclass.
        first.add(assignment(field, copier(type)));
      } else {
        // An identifier of a generic type is known only by its value.
        if (!last.isEmpty() && JdkValues.mayHoldIdentifier(type)) {
          first.add(assignment(field, converter("identifierOrNull")));
        }
        last.add(assignment(field, copier(type)));
      }
    }
    first.addAll(last);
    return inSequence(first);
  }

  /** Returns a method of {@link Traversal} from {@code Object} to {@code Object}. */
  private static MethodHandle converter(String method) throws ReflectiveOperationException {
    return LOOKUP.findVirtual(Traversal.class, method, methodType(Object.class, Object.class));
  }

  /**
   * Returns a converter that copies the value of a field of this type. Where the type suggests a
   * class of the JDK, a value of that class is spared the look-up of its plan.
   */
  private static MethodHandle copier(Class<?> type) throws ReflectiveOperationException {
    Class<?> likely = type == List.class || type == Collection.class ? ArrayList.class : type;
    Plan plan = Planner.knownPlan(likely);
    if (plan == null) {
      return converter("copy");
    }
    MethodHandle hasClass =
        LOOKUP.findStatic(
            Fields.class, "hasClass", methodType(boolean.class, Class.class, Object.class));
    MethodHandle byPlan =
        LOOKUP.findVirtual(
            Traversal.class, "copy", methodType(Object.class, Object.class, Plan.class));
    return MethodHandles.guardWithTest(
        MethodHandles.dropArguments(hasClass.bindTo(likely), 0, Traversal.class),
        plan == Plan.SHARE
            ? MethodHandles.dropArguments(MethodHandles.identity(Object.class), 0, Traversal.class)
            : MethodHandles.insertArguments(byPlan, 2, plan),
        converter("copy"));
  }

  static boolean hasClass(Class<?> type, @Nullable Object value) {
    return value != null && value.getClass() == type;
  }

  /** Returns a filler that sets a field to what a converter makes of its value. */
  private static MethodHandle assignment(Field field, MethodHandle convert)
      throws IllegalAccessException {
    MethodHandle value = MethodHandles.filterArguments(convert, 1, getter(field));
    MethodHandle assign = MethodHandles.collectArguments(setter(field), 1, value);
    return MethodHandles.permuteArguments(assign, FILLER, 0, 2, 1);
  }

  private static MethodHandle setter(Field field) throws IllegalAccessException {
    MethodHandle setter = LOOKUP.unreflectSetter(open(field));
    return setter.asType(setter.type().erase());
  }

  /** Joins fillers by halves, so that a class of many fields makes a shallow tree. */
  private static MethodHandle inSequence(List<MethodHandle> steps) {
    if (steps.size() <= 1) {
      return steps.isEmpty() ? MethodHandles.empty(FILLER) : steps.get(0);
    }
    int half = steps.size() / 2;
    return MethodHandles.foldArguments(
        inSequence(steps.subList(half, steps.size())), inSequence(steps.subList(0, half)));
  }

  /** Makes a member accessible, unless its module forbids that. */
  static <T extends AccessibleObject> T open(T member) throws IllegalAccessException {
    if (!member.trySetAccessible()) {
      throw new IllegalAccessException(member.toString());
    }
    return member;
  }
}
