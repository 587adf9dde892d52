package dev.satsuma.cdi.internal.model;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.model.CachedMethod.Parameter;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.ObservesAsync;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import java.lang.System.Logger.Level;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;
import org.jspecify.annotations.Nullable;

/**
 * Works out which annotation governs each method of a class. The first of these wins: the method's
 * own, that of an abstract or interface method that it implements, that of the nearest class, and
 * that of an interface that declares the method.
 */
public final class ClassScanner {
  private final Class<?> type;
  private final AnnotationSource source;
  private final Hierarchy hierarchy;
  private final List<CachedMethod> methods = new ArrayList<>();
  private final Map<Method, CachedMethod> byDeclaration = new HashMap<>();
  private final List<String> errors = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  private ClassScanner(Class<?> type, AnnotationSource source, Hierarchy hierarchy) {
    this.type = type;
    this.source = source;
    this.hierarchy = hierarchy;
  }

  /** Scans a class; the result is empty if no cache annotation concerns it. */
  public static Optional<CachedClass> scan(Class<?> type, AnnotationSource source) {
    if (Modifier.isAbstract(type.getModifiers())) {
      return Optional.empty();
    }
    Hierarchy hierarchy;
    try {
      hierarchy = new Hierarchy(type);
      if (hierarchy.types().stream().noneMatch(each -> usesCacheAnnotations(each, source))) {
        return Optional.empty();
      }
    } catch (LinkageError | TypeNotPresentException e) {
      // Containers pass over classes whose optional dependencies are missing, and so must we.
      Log.LOGGER.log(Level.DEBUG, () -> "Cannot look for cache annotations in " + type, e);
      return Optional.empty();
    }
    return Optional.of(new ClassScanner(type, source, hierarchy).scan());
  }

  private CachedClass scan() {
    for (Class<?> each : hierarchy.types()) {
      checkOneOperation(each, each.getName());
    }
    hierarchy.methods().forEach(this::scanMethod);
    if (methods.isEmpty() && errors.isEmpty() && !source.operations(type).isEmpty()) {
      errors.add(
          type.getName()
              + ": its class-level cache annotation applies to no method; @CacheResult needs one"
              + " that returns a value, and @CachePut one with a @CacheValue parameter");
    }
    return new CachedClass(
        type,
        List.copyOf(methods),
        Map.copyOf(byDeclaration),
        List.copyOf(errors),
        List.copyOf(warnings));
  }

  private static boolean usesCacheAnnotations(Class<?> type, AnnotationSource source) {
    if (!source.operations(type).isEmpty()) {
      return true;
    }
    return Arrays.stream(type.getDeclaredMethods())
        .anyMatch(
            method -> !source.operations(method).isEmpty() || marksKeyOrValue(method, source));
  }

  private static boolean marksKeyOrValue(Method method, AnnotationSource source) {
    return marks(method, source, CacheKey.class) || marks(method, source, CacheValue.class);
  }

  private static boolean marks(
      Method method, AnnotationSource source, Class<? extends Annotation> annotation) {
    return Arrays.stream(method.getParameters()).anyMatch(each -> source.has(each, annotation));
  }

  private void scanMethod(List<Method> declarations) {
    Method method = declarations.get(0);
    String name = CachedMethod.describe(type, method);
    // Overriding a method that has a body drops its annotations, as it does everywhere in CDI.
    List<Method> inForce =
        declarations.stream()
            .filter(each -> each.equals(method) || Modifier.isAbstract(each.getModifiers()))
            .toList();
    List<Parameter> parameters = parameters(inForce);

    AnnotatedElement carrier = inForce.stream().filter(this::hasOperation).findFirst().orElse(null);
    if (carrier == null) {
      carrier = annotatedClassFor(declarations, parameters);
    } else if (!checkOneOperation(carrier, name)) {
      return;
    }
    if (carrier == null) {
      if (marks(method, source, CacheValue.class)) {
        errors.add(name + ": has @CacheValue but no @CachePut; add @CachePut or drop @CacheValue");
      } else if (marks(method, source, CacheKey.class)) {
        warnings.add(name + ": has @CacheKey but no cache annotation, so it is not cached");
      }
      return;
    }

    Annotation annotation = source.operations(carrier).get(0);
    Members members = Members.of(annotation).orElse(defaultsFor(declarations));
    CachedMethod cached = describe(method, annotation, members, parameters);
    Optional<String> misuse = Misuse.error(cached, source);
    if (misuse.isPresent()) {
      errors.add(name + ": " + misuse.get());
      return;
    }
    Misuse.warning(cached).ifPresent(warning -> warnings.add(name + ": " + warning));
    if (method.isDefault() && source.omits(method)) {
      warnings.add(
          name
              + ": this container does not intercept default methods, so its cache annotation is ignored; override it, and annotate the override");
    }
    methods.add(cached);
    declarations.forEach(declaration -> byDeclaration.put(declaration, cached));
  }

  private CachedMethod describe(
      Method method, Annotation annotation, Members members, List<Parameter> parameters) {
    List<Parameter> keys = parameters.stream().filter(each -> each.has(CacheKey.class)).toList();
    if (keys.isEmpty()) {
      keys = parameters.stream().filter(each -> !each.has(CacheValue.class)).toList();
    }
    String cacheName = members.cacheName();
    return new CachedMethod(
        type,
        method,
        hierarchy.erase(method.getGenericReturnType()),
        annotation,
        Set.copyOf(source.on(method)),
        cacheName != null ? cacheName : CachedMethod.generatedName(method),
        parameters,
        keys,
        parameters.stream().filter(each -> each.has(CacheValue.class)).findFirst().orElse(null),
        annotation instanceof CacheRemoveAll ? null : members.keyGenerator(),
        members.resolverFactory());
  }

  /** Adds to the method's own those of the nearest declaration that marks a key or value. */
  private List<Parameter> parameters(List<Method> inForce) {
    Method method = inForce.get(0);
    Method marked =
        inForce.stream().filter(each -> marksKeyOrValue(each, source)).findFirst().orElse(method);
    List<Class<?>> types = hierarchy.parameterTypes(method);
    List<Parameter> parameters = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      Set<Annotation> annotations = new HashSet<>(source.on(method.getParameters()[i]));
      annotations.addAll(source.on(marked.getParameters()[i]));
      parameters.add(new Parameter(i, types.get(i), Set.copyOf(annotations)));
    }
    return List.copyOf(parameters);
  }

  private @Nullable Class<?> annotatedClassFor(
      List<Method> declarations, List<Parameter> parameters) {
    Method method = declarations.get(0);
    Class<?> carrier =
        typesOver(declarations).stream().filter(this::hasOperation).findFirst().orElse(null);
    // The likes of Iterable.forEach and Function.andThen are not the application's business.
    if (carrier == null
        || method.getDeclaringClass().getName().startsWith("java.")
        || Misuse.whyNotBusinessMethod(method, source).isPresent()
        || isCalledByContainer(method)) {
      return null;
    }
    Annotation annotation = source.operations(carrier).get(0);
    if (annotation instanceof CacheResult && method.getReturnType() == void.class) {
      return null;
    }
    if (annotation instanceof CachePut
        && parameters.stream().noneMatch(each -> each.has(CacheValue.class))) {
      return null;
    }
    return carrier;
  }

  private boolean isCalledByContainer(Method method) {
    return source.has(method, Produces.class)
        || marks(method, source, Disposes.class)
        || marks(method, source, Observes.class)
        || marks(method, source, ObservesAsync.class);
  }

  private @Nullable CacheDefaults defaultsFor(List<Method> declarations) {
    for (Class<?> each : typesOver(declarations)) {
      CacheDefaults defaults = source.find(each, CacheDefaults.class);
      if (defaults != null) {
        return defaults;
      }
    }
    return null;
  }

  /** Returns the types whose class-level annotations reach a method, nearest first. */
  private List<Class<?>> typesOver(List<Method> declarations) {
    return hierarchy.types().stream()
        .filter(
            each ->
                !each.isInterface()
                    || declarations.stream().anyMatch(d -> d.getDeclaringClass() == each))
        .toList();
  }

  private boolean hasOperation(AnnotatedElement element) {
    return !source.operations(element).isEmpty();
  }

  private boolean checkOneOperation(AnnotatedElement element, String name) {
    List<Annotation> operations = source.operations(element);
    if (operations.size() > 1) {
      errors.add(
          operations.stream()
              .map(operation -> "@" + operation.annotationType().getSimpleName())
              .sorted()
              .collect(
                  Collectors.joining(
                      " and ",
                      name + ": has ",
                      "; keep one, and move the rest to methods of another bean")));
    }
    return operations.size() <= 1;
  }
}
