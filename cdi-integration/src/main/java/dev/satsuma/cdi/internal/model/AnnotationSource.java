package dev.satsuma.cdi.internal.model;

import jakarta.enterprise.inject.spi.AnnotatedMethod;
import jakarta.enterprise.inject.spi.AnnotatedParameter;
import jakarta.enterprise.inject.spi.AnnotatedType;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The annotations of a class and its members as the container sees them, which other extensions may
 * have changed. Reflection answers for whatever the container does not describe.
 */
public final class AnnotationSource {
  public static final AnnotationSource REFLECTION = new AnnotationSource(Map.of());

  private final Map<AnnotatedElement, Collection<Annotation>> described;

  private AnnotationSource(Map<AnnotatedElement, Collection<Annotation>> described) {
    this.described = described;
  }

  /** Returns the source for a bean class in a CDI Full container. */
  public static AnnotationSource of(AnnotatedType<?> type) {
    Map<AnnotatedElement, Collection<Annotation>> described = new HashMap<>();
    described.put(type.getJavaClass(), type.getAnnotations());
    for (AnnotatedMethod<?> method : type.getMethods()) {
      described.put(method.getJavaMember(), method.getAnnotations());
      Parameter[] parameters = method.getJavaMember().getParameters();
      for (AnnotatedParameter<?> parameter : method.getParameters()) {
        described.put(parameters[parameter.getPosition()], parameter.getAnnotations());
      }
    }
    return new AnnotationSource(described);
  }

  /** Tells whether the container leaves a method out of its view, and so cannot intercept it. */
  boolean omits(Method method) {
    return !described.isEmpty() && !described.containsKey(method);
  }

  Collection<Annotation> on(AnnotatedElement element) {
    Collection<Annotation> annotations = described.get(element);
    return annotations != null ? annotations : List.of(element.getDeclaredAnnotations());
  }

  <A extends Annotation> @Nullable A find(AnnotatedElement element, Class<A> type) {
    for (Annotation annotation : on(element)) {
      if (type.isInstance(annotation)) {
        return type.cast(annotation);
      }
    }
    return null;
  }

  boolean has(AnnotatedElement element, Class<? extends Annotation> type) {
    return find(element, type) != null;
  }

  /** Returns those of the element's annotations that ask for a cache operation. */
  List<Annotation> operations(AnnotatedElement element) {
    return on(element).stream()
        .filter(annotation -> CachedMethod.OPERATIONS.contains(annotation.annotationType()))
        .toList();
  }
}
