package dev.satsuma.cdi.internal.model;

import jakarta.interceptor.Interceptor;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/**
 * A method's cache operation, with the defaults of its class filled in.
 *
 * @param beanClass the class that has the method, declared or inherited
 * @param returnType the return type in that class
 * @param keyGenerator null for the default
 * @param resolverFactory null for the default
 */
public record CachedMethod(
    Class<?> beanClass,
    Method method,
    Class<?> returnType,
    Annotation annotation,
    Set<Annotation> annotations,
    String cacheName,
    List<Parameter> parameters,
    List<Parameter> keyParameters,
    @Nullable Parameter valueParameter,
    @Nullable Class<? extends CacheKeyGenerator> keyGenerator,
    @Nullable Class<? extends CacheResolverFactory> resolverFactory) {

  /** The annotations that ask for an operation. */
  public static final Set<Class<? extends Annotation>> OPERATIONS =
      Set.of(CacheResult.class, CachePut.class, CacheRemove.class, CacheRemoveAll.class);

  /** Inside MicroProfile Fault Tolerance (4010) and Bean Validation (4800). */
  public static final int LATE_PRIORITY = Interceptor.Priority.PLATFORM_AFTER + 900;

  /** The annotations whose interceptors may return something else when the method fails. */
  private static final Set<String> FALLBACKS =
      Set.of(
          "org.eclipse.microprofile.faulttolerance.Fallback",
          "io.smallrye.faulttolerance.api.ApplyGuard",
          "io.smallrye.faulttolerance.api.ApplyFaultTolerance");

  /** A parameter, with its type in the bean class. */
  public record Parameter(int position, Class<?> type, Set<Annotation> annotations) {
    boolean has(Class<? extends Annotation> annotation) {
      return annotations.stream().anyMatch(annotation::isInstance);
    }
  }

  /** Tells whether the method's work ends with the stage or future that it returns. */
  public boolean returnsFuture() {
    return returnType == Future.class || CompletionStage.class.isAssignableFrom(returnType);
  }

  public boolean isAsynchronousEjbMethod() {
    return annotationNames().anyMatch("jakarta.ejb.Asynchronous"::equals);
  }

  /**
   * Tells whether an interceptor of the given priority would store what the method never produced
   * or accepted: a fallback, or an argument that validation goes on to reject.
   */
  public boolean needsLateInterceptor(int priority) {
    return priority < LATE_PRIORITY
        && ((annotation instanceof CachePut put && !put.afterInvocation())
            || annotationNames().anyMatch(FALLBACKS::contains));
  }

  /** Tells whether Bean Validation checks the method's result. */
  public boolean hasValidatedResult() {
    return annotations.stream()
        .flatMap(
            each ->
                Stream.concat(Stream.of(each), Stream.of(each.annotationType().getAnnotations())))
        .anyMatch(each -> each.annotationType().getName().startsWith("jakarta.validation."));
  }

  /** Returns the names of the annotations on the method and on the class that declares it. */
  private Stream<String> annotationNames() {
    return Stream.concat(
            annotations.stream(), Stream.of(method.getDeclaringClass().getAnnotations()))
        .map(each -> each.annotationType().getName());
  }

  @Override
  public String toString() {
    return describe(beanClass, method);
  }

  /** Returns the cache name that the standard generates for a method. */
  static String generatedName(Method method) {
    return Arrays.stream(method.getParameterTypes())
        .map(Class::getName)
        .collect(
            Collectors.joining(
                ",", method.getDeclaringClass().getName() + "." + method.getName() + "(", ")"));
  }

  static String describe(Class<?> beanClass, Method method) {
    String name = generatedName(method);
    return method.getDeclaringClass() == beanClass ? name : name + " in " + beanClass.getName();
  }
}
