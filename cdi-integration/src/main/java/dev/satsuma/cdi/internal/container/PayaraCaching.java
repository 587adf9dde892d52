package dev.satsuma.cdi.internal.container;

import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.interceptor.Interceptor;
import java.util.Set;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;

/**
 * Payara adds interceptors for the JCache annotations to every application, and beans for the
 * manager and provider of its data grid. Ours take their place; its other beans stay.
 */
public final class PayaraCaching {
  private static final Set<Class<?>> REPLACED = Set.of(CacheManager.class, CachingProvider.class);

  private PayaraCaching() {}

  public static boolean owns(Class<?> type) {
    return type.getName().startsWith("fish.payara.cdi.jsr107.");
  }

  public static <T> void withdraw(ProcessAnnotatedType<T> event) {
    if (event.getAnnotatedType().isAnnotationPresent(Interceptor.class)) {
      event.veto();
    } else {
      event
          .configureAnnotatedType()
          .filterMethods(method -> REPLACED.contains(method.getJavaMember().getReturnType()))
          .forEach(method -> method.remove(Produces.class::isInstance));
    }
  }
}
