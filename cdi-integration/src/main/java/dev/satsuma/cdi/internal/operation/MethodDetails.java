package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.model.CachedMethod;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.Set;
import javax.cache.annotation.CacheMethodDetails;

/**
 * A method, as resolver factories see it. They may use it as a map key, so it is not a record: on
 * Java 17 a generated {@code equals} leaves its class, and so the application, held by the JDK.
 */
class MethodDetails<A extends Annotation> implements CacheMethodDetails<A> {
  final CachedMethod method;
  private final A annotation;

  MethodDetails(CachedMethod method, A annotation) {
    this.method = method;
    this.annotation = annotation;
  }

  @Override
  public Method getMethod() {
    return method.method();
  }

  @Override
  public Set<Annotation> getAnnotations() {
    return method.annotations();
  }

  @Override
  public A getCacheAnnotation() {
    return annotation;
  }

  @Override
  public String getCacheName() {
    return method.cacheName();
  }

  @Override
  public String toString() {
    return method.toString();
  }
}
