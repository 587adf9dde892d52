package dev.satsuma.cdi.internal.resolve;

import dev.satsuma.cdi.internal.Lazy;
import jakarta.enterprise.inject.AmbiguousResolutionException;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.inject.Inject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** One archive's manager, and its one instance of each key generator and resolver factory. */
public final class Components {
  final ManagerSource managers;

  private final Beans beans;
  private final ClassLoader loader;
  private final DefaultManager defaults;
  private final Map<Class<?>, Lazy<Object>> instances = new ConcurrentHashMap<>();

  Components(Beans beans, ClassLoader loader, ManagerSource managers, DefaultManager defaults) {
    this.beans = beans;
    this.loader = loader;
    this.managers = managers;
    this.defaults = defaults;
  }

  public CacheManager manager() {
    return managers.get();
  }

  public CachingProvider provider() {
    return defaults.provider();
  }

  /** Finds out now if there is no usable manager. */
  public void checkManager() {
    managers.check();
  }

  public boolean sharesManagerWith(Components other) {
    return managers.equals(other.managers);
  }

  /** Tells whether every call sees the same manager, which one in a request's scope is not. */
  boolean hasOneManager() {
    return managers.isLasting();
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

  /** Returns the default-qualified bean of a type, or null if there is none. */
  public <T> @Nullable T defaultBean(Class<T> type) {
    Set<Bean<?>> candidates = Beans.visibleTo(loader, beans.defaults(type).stream());
    return candidates.isEmpty()
        ? null
        : type.cast(beans.instance(beans.resolve(candidates), type, end -> {}));
  }

  /** Says what would keep {@link #get} from working, and the mend. */
  public Optional<String> problemWith(Class<?> type) {
    try {
      if (beans.find(type, loader) != null) {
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
    Bean<?> bean = beans.find(type, loader);
    if (bean != null) {
      return beans.instance(bean, type, end -> {});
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
}
