package dev.satsuma.jcache.internal.copy;

import static java.lang.System.Logger.Level.DEBUG;

import dev.satsuma.cache.internal.PerClass;
import dev.satsuma.jcache.Copier;
import java.util.concurrent.atomic.AtomicBoolean;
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
  private static final System.Logger LOG = System.getLogger(ValueCopier.class.getName());

  private final PerClass<AtomicBoolean> logged = new PerClass<>(type -> new AtomicBoolean());
  private final ClassResolver classes;
  private final PerClass<Plan> plans;

  ValueCopier(ClassLoader managerLoader) {
    var classes = new ClassResolver(managerLoader);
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
    } catch (Throwable cause) {
      logFallback(object, cause);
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
    return Traversal.copyGraph(object, plan, plans, classes);
  }

  /** Says once for each class at fault why a value is copied the slow way. */
  private void logFallback(Object object, Throwable cause) {
    if (!LOG.isLoggable(DEBUG)) {
      return;
    }
    Class<?> type = cause instanceof NeedsSerialization known ? known.type() : object.getClass();
    if (!logged.get(type).getAndSet(true)) {
      String reason =
          cause instanceof NeedsSerialization
              ? cause.getMessage()
              : "failed in a direct copy: " + cause;
      LOG.log(
          DEBUG,
          "Copying a "
              + object.getClass().getTypeName()
              + " by serialization, which is slow: "
              + type.getTypeName()
              + " "
              + reason);
    }
  }
}
