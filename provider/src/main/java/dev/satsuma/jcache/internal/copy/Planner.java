package dev.satsuma.jcache.internal.copy;

import java.io.Externalizable;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/** Chooses the plan for a class. */
final class Planner {
  private Planner() {}

  static Plan plan(Class<?> type, ClassResolver classes) {
    if (!Serializable.class.isAssignableFrom(type)) {
      return Plan.serialized("is not Serializable");
    }
    Plan known = knownPlan(type);
    if (known != null) {
      return known;
    }
    // A constant with a body has a class of its own, but is written under its enum's name.
    boolean isEnum = Enum.class.isAssignableFrom(type);
    Class<?> named = isEnum && !type.isEnum() ? type.getSuperclass() : type;
    if (Proxy.isProxyClass(type)) {
      return Plan.serialized("is a proxy");
    }
    if (classes.resolve(named) != named) {
      return Plan.serialized("has another class in the cache manager's loader");
    }
    if (isEnum) {
      return Plan.SHARE;
    }
    return type.isArray() ? ArrayPlans.of(type) : userPlan(type);
  }

  /** Returns the plan of a class of the JDK, if it has one of its own. */
  static @Nullable Plan knownPlan(Class<?> type) {
    Plan plan = JdkValues.planOf(type);
    return plan != null ? plan : CollectionPlans.of(type);
  }

  private static Plan userPlan(Class<?> type) {
    try {
      MethodHandle writeReplace = SerialHooks.writeReplace(type);
      Plan plan = statePlan(type);
      return writeReplace == null ? plan : new ReplacingPlan(writeReplace, plan);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      return Plan.serialized("cannot be inspected: " + e);
    }
  }

  /** Returns the plan for an object that is not replaced. */
  private static Plan statePlan(Class<?> type) throws ReflectiveOperationException {
    if (Externalizable.class.isAssignableFrom(type) && !type.isRecord()) {
      return Plan.serialized("is Externalizable");
    }
    MethodHandle readResolve = SerialHooks.readResolve(type);
    Plan plan;
    try {
      plan = type.isRecord() ? RecordPlan.of(type) : ObjectPlan.of(type);
    } catch (IllegalAccessException denied) {
      return Plan.serialized("has fields in a package that is not open to Satsuma");
    }
    return readResolve == null ? plan : resolving(plan, readResolve);
  }

  /** As in a stream, a reference from inside the object keeps the unresolved copy. */
  private static Plan resolving(Plan plan, MethodHandle readResolve) {
    return Plan.completely(
        (original, traversal) -> {
          Object copy = plan.copy(original, traversal);
          return traversal.finish(original, (Object) readResolve.invokeExact(copy));
        });
  }

  private record ReplacingPlan(MethodHandle writeReplace, Plan unreplaced) implements Plan {
    @Override
    public @Nullable Object copy(Object original, Traversal traversal) throws Throwable {
      Object replacement = (Object) writeReplace.invokeExact(original);
      if (replacement == original) {
        return unreplaced.copy(original, traversal);
      }
      if (replacement != null && traversal.planOf(replacement) instanceof ReplacingPlan) {
        throw new NeedsSerialization(original, "has a writeReplace whose result has one too");
      }
      traversal.begin(original);
      return traversal.finish(original, traversal.copy(replacement));
    }
  }
}
