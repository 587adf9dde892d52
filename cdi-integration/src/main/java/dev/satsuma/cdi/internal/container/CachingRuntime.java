package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.model.Misuse;
import dev.satsuma.cdi.internal.operation.OperationFactory;
import dev.satsuma.cdi.internal.resolve.Archives;
import dev.satsuma.cdi.internal.resolve.Beans;
import dev.satsuma.cdi.internal.resolve.Components;
import dev.satsuma.cdi.internal.resolve.Layout;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.DeploymentException;
import jakarta.enterprise.inject.spi.InjectionPoint;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that the extension keeps for one application. */
public final class CachingRuntime {
  private final Archives archives;
  private final Beans beans;
  private final Layout layout;
  private final ManagedThreads threads;
  private final OperationFactory factory;
  private final List<CachedClass> classes;
  private final Map<Class<?>, ClassOperations> operations = new HashMap<>();

  /** Creates the runtime of an application, given its own default-qualified manager beans. */
  public CachingRuntime(
      Settings settings,
      Archives archives,
      Beans beans,
      Set<Bean<?>> managerBeans,
      Collection<CachedClass> classes) {
    this.archives = archives;
    this.beans = beans;
    this.threads = new ManagedThreads(archives.applicationLoader());
    this.classes =
        classes.stream().sorted(Comparator.comparing(each -> each.type().getName())).toList();
    this.layout = new Layout(settings, archives, beans, managerBeans);
    this.factory =
        new OperationFactory(
            settings,
            type -> layout.seenBy(ClassLoaders.application()).defaultBean(type),
            () -> threads.executorsFor(ClassLoaders.application()).stream().findFirst());
    for (CachedClass cached : classes) {
      operations.put(cached.type(), ClassOperations.of(cached, layout.of(cached.type()), factory));
    }
  }

  /** Checks the given bean classes, and reports all of their misuses at once. */
  public void start(Set<Class<?>> beanClasses) {
    List<String> errors = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    Map<Class<?>, List<CachedMethod>> methods = new LinkedHashMap<>();
    for (CachedClass cached : classes) {
      if (beanClasses.contains(cached.type())) {
        errors.addAll(cached.errors());
        warnings.addAll(cached.warnings());
        methods.put(cached.type(), cached.methods());
        cached.methods().forEach(method -> errors.addAll(problemsWith(cached.type(), method)));
      }
    }
    if (!errors.isEmpty()) {
      throw new DeploymentException("Misused cache annotations:\n  " + String.join("\n  ", errors));
    }
    for (List<Class<?>> sharing : layout.groupByManager(methods.keySet())) {
      warnings.addAll(
          Misuse.collisions(sharing.stream().map(methods::get).flatMap(List::stream).toList()));
    }
    warnings.forEach(warning -> Log.LOGGER.log(Level.WARNING, warning));
    layout.warnIfSettingsMayBeHidden();
    RunningApplications.add(this);
    try {
      checkManagers(methods);
    } catch (RuntimeException e) {
      // Containers do not shut down an application that failed to start.
      close();
      throw e;
    }
  }

  /** Starts with every class checked. */
  void start() {
    start(operations.keySet());
  }

  private List<String> problemsWith(Class<?> type, CachedMethod method) {
    return Stream.<Class<?>>of(method.keyGenerator(), method.resolverFactory())
        .filter(Objects::nonNull)
        .flatMap(component -> layout.of(type).problemWith(component).stream())
        .map(problem -> method + ": " + problem)
        .toList();
  }

  private void checkManagers(Map<Class<?>, List<CachedMethod>> methods) {
    Map<String, Set<Class<?>>> users = new TreeMap<>();
    methods.forEach(
        (type, cached) ->
            cached.stream()
                .filter(method -> method.resolverFactory() == null)
                .map(method -> users.computeIfAbsent(method.cacheName(), name -> new HashSet<>()))
                .forEach(types -> types.add(type)));
    users.forEach(layout::requireOneCache);
    users.values().stream().flatMap(Set::stream).map(layout::of).forEach(Components::checkManager);
  }

  /** Is told of each module of the application as it starts, on that module's thread. */
  public void moduleStarted() {
    ClassLoader module = Thread.currentThread().getContextClassLoader();
    if (module != null && ClassLoaders.seesThisJar(module)) {
      threads.capture(module);
      layout.moduleStarted(module);
    }
  }

  public Layout layout() {
    return layout;
  }

  Beans beans() {
    return beans;
  }

  ManagedThreads threads() {
    return threads;
  }

  boolean includes(ClassLoader loader) {
    return archives.includes(loader);
  }

  /** Returns the components of the class that injects, or for a look-up those of its thread. */
  Components componentsAt(@Nullable InjectionPoint point) {
    Class<?> injector = point == null ? null : injectorOf(point);
    return injector != null ? layout.of(injector) : layout.seenBy(ClassLoaders.context());
  }

  /** Returns the class that an injection point is in, if it is in one. */
  public static @Nullable Class<?> injectorOf(InjectionPoint point) {
    if (point.getBean() != null) {
      return point.getBean().getBeanClass();
    }
    return point.getMember() == null ? null : point.getMember().getDeclaringClass();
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
    beans.destroyDependents();
  }

  public void close() {
    factory.close();
    beans.destroyDependents();
    layout.close();
    RunningApplications.remove(this);
  }
}
