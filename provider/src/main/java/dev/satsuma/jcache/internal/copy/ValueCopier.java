package dev.satsuma.jcache.internal.copy;

import dev.satsuma.cache.internal.PerClass;
import dev.satsuma.jcache.Copier;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Copies a graph directly, from a {@link Plan} made once for each class, or else by serialization.
 *
 * <p>Serialization is the definition. The direct way handles only what it can reproduce, and on
 * meeting anything else, or any failure, drops its work and serializes the <em>whole</em> graph:
 * that keeps references shared across the two parts, and leaves every error to one place.
 */
final class ValueCopier implements Copier {
  private final ManagerClasses classes;
  private final PerClass<Plan> plans;

  ValueCopier(ClassLoader managerLoader) {
    var classes = new ManagerClasses(managerLoader);
    this.classes = classes;
    this.plans = new PerClass<>(type -> Planner.plan(type, classes));
  }

  @Override
  public <T> T copy(T object) {
    // Small enough to inline, so that the usual keys cost a class check.
    return JdkValues.isCommonImmutable(object) ? object : copyGraph(object);
  }

  @SuppressWarnings("unchecked")
  private <T> T copyGraph(T object) {
    Object copy;
    try {
      copy = copyDirectly(object);
    } catch (OutOfMemoryError e) {
      throw e;
    } catch (Throwable needsSerialization) {
      copy = Serialization.copy(object, classes);
    }
    if (copy == null) {
      throw new CacheException(
          Serialization.cannotCopy(object)
              + "its writeReplace or readResolve returned null, which a cache cannot hold");
    }
    return (T) copy;
  }

  /** Copies without serialization, or throws. */
  @Nullable Object copyDirectly(Object object) throws Throwable {
    Plan plan = plans.get(object.getClass());
    if (plan == Plan.SHARE) {
      return object;
    }
    if (plan instanceof Plan.Leaf leaf) {
      return leaf.copier().apply(object);
    }
    var walk = new Walk(plans, classes);
    Object copy = plan.copy(object, walk);
    walk.settle();
    return copy;
  }
}
