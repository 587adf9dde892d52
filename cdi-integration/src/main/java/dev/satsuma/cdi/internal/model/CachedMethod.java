package dev.satsuma.cdi.internal.model;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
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

  /** A parameter, with its type in the bean class. */
  public record Parameter(int position, Class<?> type, Set<Annotation> annotations) {
    boolean has(Class<? extends Annotation> annotation) {
      return annotations.stream().anyMatch(annotation::isInstance);
    }
  }

  public boolean returnsStage() {
    return CompletionStage.class.isAssignableFrom(returnType);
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
