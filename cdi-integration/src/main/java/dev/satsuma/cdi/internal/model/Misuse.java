package dev.satsuma.cdi.internal.model;

import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.AroundTimeout;
import java.lang.annotation.Annotation;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import javax.cache.annotation.CacheValue;

/** The ways to misuse a cache annotation, each told with its mend. */
public final class Misuse {
  private static final List<Class<? extends Annotation>> CALLBACKS =
      List.of(
          Inject.class,
          PostConstruct.class,
          PreDestroy.class,
          AroundInvoke.class,
          AroundTimeout.class);

  // By name, because CDI Lite has no decorators.
  private static final Set<String> WRAPPERS =
      Set.of("jakarta.interceptor.Interceptor", "jakarta.decorator.Decorator");

  private Misuse() {}

  static Optional<String> error(CachedMethod method, AnnotationSource source) {
    return whyNotBusinessMethod(method.method(), source)
        .or(() -> whyNotInterceptable(method, source))
        .or(() -> parameterError(method))
        .or(() -> resultError(method));
  }

  static Optional<String> whyNotBusinessMethod(Method method, AnnotationSource source) {
    if (Modifier.isPrivate(method.getModifiers())) {
      return Optional.of("a private method cannot be intercepted; widen its access");
    }
    if (Modifier.isStatic(method.getModifiers())) {
      return Optional.of("a static method cannot be intercepted; make it an instance method");
    }
    for (Class<? extends Annotation> callback : CALLBACKS) {
      if (source.has(method, callback)) {
        return Optional.of(
            "the container does not intercept a @"
                + callback.getSimpleName()
                + " method; move the cached work to another bean");
      }
    }
    for (Method inherited : Object.class.getDeclaredMethods()) {
      if (inherited.getName().equals(method.getName())
          && Arrays.equals(inherited.getParameterTypes(), method.getParameterTypes())) {
        return Optional.of("a method of Object is not a business method; give it another name");
      }
    }
    return Optional.empty();
  }

  private static Optional<String> whyNotInterceptable(
      CachedMethod method, AnnotationSource source) {
    if (Modifier.isFinal(method.method().getModifiers())) {
      return Optional.of("a final method cannot be intercepted; remove final");
    }
    if (Modifier.isFinal(method.beanClass().getModifiers())) {
      return Optional.of("a final class cannot be intercepted; remove final from the class");
    }
    if (source.on(method.beanClass()).stream()
        .anyMatch(annotation -> WRAPPERS.contains(annotation.annotationType().getName()))) {
      return Optional.of(
          "an interceptor or decorator is not itself intercepted; annotate a method of a bean");
    }
    return Optional.empty();
  }

  private static Optional<String> parameterError(CachedMethod method) {
    long values = method.parameters().stream().filter(each -> each.has(CacheValue.class)).count();
    if (!(method.annotation() instanceof CachePut)) {
      return values == 0
          ? Optional.empty()
          : Optional.of(
              "@CacheValue belongs to @CachePut alone; use @CachePut or drop @CacheValue");
    }
    if (values == 0) {
      return Optional.of("@CachePut has no value to store; mark one parameter with @CacheValue");
    }
    return values == 1
        ? Optional.empty()
        : Optional.of("has " + values + " @CacheValue parameters; keep one");
  }

  private static Optional<String> resultError(CachedMethod method) {
    if (method.returnsFuture() && !method.returnType().isAssignableFrom(CompletableFuture.class)) {
      return Optional.of(
          "the cache cannot create a "
              + method.returnType().getName()
              + "; return CompletionStage or CompletableFuture");
    }
    if (method.annotation() instanceof CacheResult result) {
      if (method.returnType() == void.class && result.exceptionCacheName().isEmpty()) {
        return Optional.of(
            "a void method gives @CacheResult nothing to cache; return a value or drop it");
      }
      if (result.exceptionCacheName().equals(method.cacheName())) {
        return Optional.of(
            "its exceptions would be read back as results; give exceptionCacheName another name"
                + " than the cache's");
      }
    }
    return Optional.empty();
  }

  static Optional<String> warning(CachedMethod method) {
    Annotation annotation = method.annotation();
    if (annotation instanceof CacheResult result
        && result.exceptionCacheName().isEmpty()
        && result.cachedExceptions().length + result.nonCachedExceptions().length > 0) {
      return Optional.of("lists exceptions but caches none; set exceptionCacheName");
    }
    if ((annotation instanceof CacheRemove || annotation instanceof CacheRemoveAll)
        && method.resolverFactory() == null
        && method.cacheName().equals(CachedMethod.generatedName(method.method()))) {
      return Optional.of(
          "removes from a cache named after itself, which no other method reads; set cacheName");
    }
    return Optional.empty();
  }

  /** Returns a warning for each pair of result methods that could read each other's entries. */
  public static List<String> collisions(Collection<CachedMethod> methods) {
    Map<String, List<CachedMethod>> readers = new TreeMap<>();
    List<String> warnings = new ArrayList<>();
    for (CachedMethod method : methods) {
      // A skipGet method is there to overwrite another method's entries.
      if (method.annotation() instanceof CacheResult result
          && !result.skipGet()
          && method.keyGenerator() == null
          && method.resolverFactory() == null) {
        List<CachedMethod> sharing =
            readers.computeIfAbsent(method.cacheName(), name -> new ArrayList<>());
        for (CachedMethod other : sharing) {
          if (keysOverlap(method, other)) {
            warnings.add(
                "%s and %s can make equal keys in the cache \"%s\", so one may return the other's result; unless that is meant, give each its own cacheName"
                    .formatted(other, method, method.cacheName()));
          }
        }
        sharing.add(method);
      }
    }
    return warnings;
  }

  private static boolean keysOverlap(CachedMethod one, CachedMethod other) {
    int size = one.keyParameters().size();
    return size == other.keyParameters().size()
        && IntStream.range(0, size)
            .allMatch(
                i ->
                    keyType(one, i).isAssignableFrom(keyType(other, i))
                        || keyType(other, i).isAssignableFrom(keyType(one, i)));
  }

  private static Class<?> keyType(CachedMethod method, int index) {
    return MethodType.methodType(method.keyParameters().get(index).type()).wrap().returnType();
  }
}
