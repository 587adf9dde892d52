package dev.satsuma.cdi.internal.resolve;

import dev.satsuma.cdi.internal.Lazy;
import dev.satsuma.cdi.internal.Log;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.spi.CreationalContext;
import jakarta.enterprise.inject.AmbiguousResolutionException;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanContainer;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.lang.System.Logger.Level;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/** One application's manager, and its one instance of each key generator and resolver factory. */
public final class Components {
  private static final Set<Class<?>> LASTING_SCOPES =
      Set.of(ApplicationScoped.class, Singleton.class, Dependent.class);

  private final BeanContainer beans;
  private final ManagerOwner owner;
  private final DefaultManager defaultManager;
  private final Lazy<CacheManager> applicationManager;
  private final Lazy<Boolean> managerLasts;
  private final Map<Class<?>, Lazy<Object>> instances = new ConcurrentHashMap<>();
  private final Queue<Runnable> releases = new ConcurrentLinkedQueue<>();

  public Components(BeanContainer beans, ManagerOwner owner, ClassLoader applicationLoader) {
    this.beans = beans;
    this.owner = owner;
    this.defaultManager = new DefaultManager(applicationLoader);
    this.applicationManager = new Lazy<>(() -> instance(managerBean(), CacheManager.class));
    this.managerLasts = new Lazy<>(() -> LASTING_SCOPES.contains(managerBean().getScope()));
  }

  public CacheManager manager() {
    return owner == ManagerOwner.EXTENSION ? defaultManager.get() : applicationManager.get();
  }

  /**
   * Finds out now if there is no usable manager. The application's own producer is not run yet: it
   * may need what the application sets up at start.
   */
  public void checkManager() {
    if (owner == ManagerOwner.EXTENSION) {
      defaultManager.get();
    } else {
      managerBean();
    }
  }

  /** Tells whether every call sees the same manager, which one in a request's scope is not. */
  boolean hasOneManager() {
    return owner == ManagerOwner.EXTENSION || managerLasts.get();
  }

  private Bean<?> managerBean() {
    return beans.resolve(beans.getBeans(CacheManager.class));
  }

  /** Returns a cache of the manager, which is created with the standard's defaults if missing. */
  public <K, V> Cache<K, V> cache(String name) {
    CacheManager manager = manager();
    Cache<K, V> cache = manager.getCache(name);
    if (cache != null) {
      return cache;
    }
    try {
      return manager.createCache(name, new MutableConfiguration<K, V>());
    } catch (CacheException e) {
      Cache<K, V> createdMeanwhile = manager.getCache(name);
      if (createdMeanwhile == null) {
        throw e;
      }
      return createdMeanwhile;
    }
  }

  /** Returns the bean of a type, or else an instance made by its constructor. */
  public <T> T get(Class<T> type) {
    return type.cast(instances.computeIfAbsent(type, key -> new Lazy<>(() -> create(type))).get());
  }

  /** Says what would keep {@link #get} from working, and the mend. */
  public Optional<String> problemWith(Class<?> type) {
    try {
      if (beanOf(type) != null) {
        return Optional.empty();
      }
    } catch (AmbiguousResolutionException e) {
      return Optional.of(type.getName() + " matches several beans; name the class of one");
    }
    if (Modifier.isAbstract(type.getModifiers())
        || Arrays.stream(type.getDeclaredConstructors()).allMatch(c -> c.getParameterCount() > 0)) {
      return Optional.of(
          type.getName()
              + " is not a bean and cannot be constructed; give it a scope annotation, or make it"
              + " a concrete class with a constructor without parameters");
    }
    if (Stream.<Class<?>>iterate(type, each -> each != null, Class::getSuperclass)
        .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
        .anyMatch(field -> field.isAnnotationPresent(Inject.class))) {
      return Optional.of(
          type.getName() + " has @Inject fields but is not a bean; give it a scope annotation");
    }
    return Optional.empty();
  }

  private Object create(Class<?> type) {
    Bean<?> bean = beanOf(type);
    if (bean != null) {
      return instance(bean, type);
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor();
      constructor.trySetAccessible();
      return constructor.newInstance();
    } catch (ReflectiveOperationException e) {
      Throwable cause = e.getCause() != null ? e.getCause() : e;
      throw new CacheException("Cannot construct " + type.getName() + ": " + cause, cause);
    }
  }

  /** The bean of exactly this class wins over those of its subclasses, unless one replaces it. */
  private @Nullable Bean<?> beanOf(Class<?> type) {
    Set<Bean<?>> candidates = beans.getBeans(type, Any.Literal.INSTANCE);
    Set<Bean<?>> preferred =
        candidates.stream()
            .filter(bean -> bean.getBeanClass() == type || bean.isAlternative())
            .collect(Collectors.toSet());
    return candidates.isEmpty()
        ? null
        : beans.resolve(preferred.isEmpty() ? candidates : preferred);
  }

  private <B, T> T instance(Bean<B> bean, Class<T> type) {
    CreationalContext<B> context = beans.createCreationalContext(bean);
    if (bean.getScope() != Dependent.class) {
      return type.cast(beans.getReference(bean, type, context));
    }
    B instance = bean.create(context);
    releases.add(() -> bean.destroy(instance, context));
    return type.cast(instance);
  }

  /** Destroys the dependent beans that were created for us. */
  public void releaseBeans() {
    for (Runnable release = releases.poll(); release != null; release = releases.poll()) {
      try {
        release.run();
      } catch (RuntimeException e) {
        Log.LOGGER.log(Level.WARNING, "Could not destroy a bean that the caches used", e);
      }
    }
  }

  /** Closes the default manager if we opened it. The application's own is left to its disposer. */
  public void close() {
    releaseBeans();
    defaultManager.close();
  }
}
