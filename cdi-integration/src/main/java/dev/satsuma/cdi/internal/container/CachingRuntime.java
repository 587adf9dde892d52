package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.flight.Flights;
import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.model.Misuse;
import dev.satsuma.cdi.internal.resolve.Components;
import dev.satsuma.cdi.internal.resolve.ManagerOwner;
import jakarta.enterprise.inject.spi.BeanContainer;
import jakarta.enterprise.inject.spi.DeploymentException;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;

/** All that the extension keeps for one application. Nothing is static, so nothing outlives it. */
public final class CachingRuntime {
  private final Components components;
  private final Flights flights;
  private final List<CachedClass> classes;
  private final Map<Class<?>, ClassOperations> operations = new HashMap<>();

  /** Creates the runtime of the application that is being deployed on this thread. */
  public CachingRuntime(
      Settings settings, BeanContainer beans, ManagerOwner owner, Collection<CachedClass> classes) {
    this.components = new Components(beans, owner, Settings.applicationLoader());
    this.flights = new Flights(settings);
    this.classes =
        classes.stream().sorted(Comparator.comparing(each -> each.type().getName())).toList();
    for (CachedClass cached : classes) {
      operations.put(cached.type(), ClassOperations.of(cached, components, flights));
    }
  }

  /** Checks the given bean classes, and reports all of their misuses at once. */
  public void start(Set<Class<?>> beanClasses) {
    List<String> errors = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    List<CachedMethod> methods = new ArrayList<>();
    for (CachedClass cached : classes) {
      if (beanClasses.contains(cached.type())) {
        errors.addAll(cached.errors());
        warnings.addAll(cached.warnings());
        methods.addAll(cached.methods());
      }
    }
    for (CachedMethod method : methods) {
      Stream.<Class<?>>of(method.keyGenerator(), method.resolverFactory())
          .filter(Objects::nonNull)
          .flatMap(type -> components.problemWith(type).stream())
          .forEach(problem -> errors.add(method + ": " + problem));
    }
    if (!errors.isEmpty()) {
      throw new DeploymentException("Misused cache annotations:\n  " + String.join("\n  ", errors));
    }
    warnings.addAll(Misuse.collisions(methods));
    warnings.forEach(warning -> Log.LOGGER.log(Level.WARNING, warning));
    if (methods.stream().anyMatch(method -> method.resolverFactory() == null)) {
      components.checkManager();
    }
  }

  /** Starts with every class checked. */
  void start() {
    start(operations.keySet());
  }

  public CacheManager manager() {
    return components.manager();
  }

  <K, V> Cache<K, V> cache(String name) {
    return components.cache(name);
  }

  /** Returns the operations of an instance, whose class may be a container's subclass. */
  ClassOperations operationsOf(Object target) {
    for (Class<?> type = target.getClass(); type != null; type = type.getSuperclass()) {
      ClassOperations found = operations.get(type);
      if (found != null) {
        return found;
      }
    }
    return ClassOperations.NONE;
  }

  public void releaseBeans() {
    components.releaseBeans();
  }

  public void close() {
    flights.close();
    components.close();
  }
}
