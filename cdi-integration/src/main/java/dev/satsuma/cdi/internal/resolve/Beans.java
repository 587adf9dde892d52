package dev.satsuma.cdi.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Log;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.spi.CreationalContext;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanContainer;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.Unmanaged;
import java.lang.System.Logger.Level;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds and creates the application's beans. The bean manager that an extension is given has the
 * view from the extension's jar, which on some servers holds none of the application's beans and on
 * others those of every WAR. So beans are taken from the discovery events too, and class loaders
 * decide who sees them.
 */
public final class Beans {
  private final BeanContainer container;
  private final Collection<Bean<?>> discovered;
  private final Queue<Runnable> destructions = new ConcurrentLinkedQueue<>();

  public Beans(BeanContainer container, Collection<Bean<?>> discovered) {
    this.container = container;
    this.discovered = discovered;
  }

  /** Returns the beans of a type that have the default qualifier, in whichever archive. */
  public Set<Bean<?>> defaults(Class<?> type) {
    return ofType(type)
        .filter(bean -> bean.getQualifiers().stream().anyMatch(Default.class::isInstance))
        .collect(Collectors.toSet());
  }

  private Stream<Bean<?>> ofType(Class<?> type) {
    return Stream.concat(
        container.getBeans(type, Any.Literal.INSTANCE).stream(),
        discovered.stream().filter(bean -> bean.getTypes().contains(type)));
  }

  /** Returns those of the beans that a loader's classes can inject. The server's are for all. */
  static Set<Bean<?>> visibleTo(ClassLoader loader, Stream<Bean<?>> beans) {
    return beans
        .filter(
            bean ->
                ClassLoaders.sees(loader, bean.getBeanClass())
                    || !ClassLoaders.seesAnyCopy(bean.getBeanClass().getClassLoader()))
        .collect(Collectors.toSet());
  }

  Bean<?> resolve(Set<Bean<?>> candidates) {
    return requireNonNull(container.resolve(candidates));
  }

  /** The bean of exactly this class wins over those of its subclasses, unless one replaces it. */
  @Nullable Bean<?> find(Class<?> type, ClassLoader loader) {
    Set<Bean<?>> candidates = visibleTo(loader, ofType(type));
    Set<Bean<?>> preferred =
        candidates.stream()
            .filter(bean -> bean.getBeanClass() == type || bean.isAlternative())
            .collect(Collectors.toSet());
    return candidates.isEmpty() ? null : resolve(preferred.isEmpty() ? candidates : preferred);
  }

  /**
   * Returns the bean of a class that is to serve as {@code role}. A class that is no bean is
   * injected like a servlet, where the container can do that; where it cannot, this gives null.
   */
  public @Nullable Object instanceOf(
      Class<?> type, Class<?> role, ClassLoader loader, Consumer<Runnable> owner) {
    Bean<?> bean = find(type, loader);
    if (bean != null) {
      return instance(bean, type, owner);
    }
    // The class of an EJB with an interface is not among its bean types, nor is a @Typed one.
    for (Bean<?> each : discovered) {
      for (Type view : each.getBeanClass() == type ? each.getTypes() : Set.<Type>of()) {
        if (rawType(view) instanceof Class<?> raw && role.isAssignableFrom(raw)) {
          return instance(each, view, owner);
        }
      }
    }
    return discovered.isEmpty() ? null : injected(type, owner);
  }

  private static Type rawType(Type type) {
    return type instanceof ParameterizedType generic ? generic.getRawType() : type;
  }

  private <T> T injected(Class<T> type, Consumer<Runnable> owner) {
    Unmanaged.UnmanagedInstance<T> made =
        new Unmanaged<>((BeanManager) container, type).newInstance();
    T instance = made.produce().inject().postConstruct().get();
    register(() -> made.preDestroy().dispose(), owner);
    return instance;
  }

  /**
   * Returns a bean's instance. A dependent one lasts until {@link #destroyDependents}, unless its
   * owner runs the action that it is given.
   */
  <B> Object instance(Bean<B> bean, Type type, Consumer<Runnable> owner) {
    CreationalContext<B> context = container.createCreationalContext(bean);
    if (bean.getScope() != Dependent.class) {
      return container.getReference(bean, type, context);
    }
    B instance = bean.create(context);
    register(() -> bean.destroy(instance, context), owner);
    return instance;
  }

  private void register(Runnable destruction, Consumer<Runnable> owner) {
    destructions.add(destruction);
    owner.accept(
        () -> {
          if (destructions.remove(destruction)) {
            destruction.run();
          }
        });
  }

  /** Destroys the dependent beans that were created for us. */
  public void destroyDependents() {
    for (Runnable next = destructions.poll(); next != null; next = destructions.poll()) {
      try {
        next.run();
      } catch (RuntimeException e) {
        Log.LOGGER.log(Level.WARNING, "Could not destroy a bean that the caches used", e);
      }
    }
  }
}
