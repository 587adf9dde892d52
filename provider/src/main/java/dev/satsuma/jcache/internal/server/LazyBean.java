package dev.satsuma.jcache.internal.server;

import java.io.Closeable;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.configuration.Factory;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a loader, writer, listener or the like that settings name, and that a CDI container
 * is to supply. The bean is asked for at its first use: a cache may open before the container has
 * started, and the bean may inject that very cache.
 */
public final class LazyBean implements InvocationHandler {
  private static final List<Class<?>> LISTENER_TYPES =
      List.of(
          CacheEntryCreatedListener.class,
          CacheEntryUpdatedListener.class,
          CacheEntryRemovedListener.class,
          CacheEntryExpiredListener.class);

  private final Class<?> type;
  private final Class<?> role;
  private final Supplier<Object> constructor;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable Object target;

  /** Whether the target is this cache's to close, which a bean with a scope is not. */
  private volatile boolean owned;

  private volatile Runnable destruction = () -> {};

  private LazyBean(Class<?> type, Class<?> role, Supplier<Object> constructor) {
    this.type = type;
    this.role = role;
    this.constructor = constructor;
  }

  /**
   * Tells whether a class expects a container: the application has {@code satsuma-cdi}, and the
   * class has a scope, an injection or another annotation of Jakarta EE.
   */
  public static boolean isWantedFor(Class<?> type) {
    try {
      return CdiModule.isSeenBy(type.getClassLoader())
          && Stream.<Class<?>>iterate(type, each -> each != null, Class::getSuperclass)
              .flatMap(LazyBean::elementsOf)
              .flatMap(element -> Arrays.stream(element.getDeclaredAnnotations()))
              .anyMatch(LazyBean::isOfJakarta);
    } catch (LinkageError missingOptionalDependency) {
      return false;
    }
  }

  private static Stream<AnnotatedElement> elementsOf(Class<?> type) {
    return Stream.<AnnotatedElement[]>of(
            new AnnotatedElement[] {type},
            type.getDeclaredConstructors(),
            type.getDeclaredFields(),
            type.getDeclaredMethods())
        .flatMap(Arrays::stream);
  }

  /** A stereotype, or a scope of the application's own, bears one of Jakarta's annotations. */
  private static boolean isOfJakarta(Annotation annotation) {
    return Stream.concat(
            Stream.of(annotation), Arrays.stream(annotation.annotationType().getAnnotations()))
        .anyMatch(each -> each.annotationType().getName().startsWith("jakarta."));
  }

  /**
   * Returns an instance of {@code role} that is the bean of a class, or is made by it if the class
   * is a factory. Where no container has it, {@code constructor} makes the class's instance.
   */
  public static Object of(Class<?> type, Class<?> role, Supplier<Object> constructor) {
    var bean = new LazyBean(type, role, constructor);
    List<Class<?>> interfaces = new ArrayList<>(List.of(role, Closeable.class));
    if (role == CacheEntryListener.class) {
      // Only its product shows which events a factory's listener wants.
      Class<?> listener = role.isAssignableFrom(type) ? type : bean.target().getClass();
      LISTENER_TYPES.stream()
          .filter(each -> each.isAssignableFrom(listener))
          .forEach(interfaces::add);
    }
    return Proxy.newProxyInstance(type.getClassLoader(), interfaces.toArray(Class<?>[]::new), bean);
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    if (method.getDeclaringClass() == Closeable.class) {
      close();
      return null;
    }
    if (method.getDeclaringClass() == Object.class) {
      return switch (method.getName()) {
        case "equals" -> proxy == arguments[0];
        case "hashCode" -> System.identityHashCode(proxy);
        default -> type.getName();
      };
    }
    try {
      return method.invoke(target(), arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private Object target() {
    Object known = target;
    if (known != null) {
      return known;
    }
    lock.lock();
    try {
      known = target;
      if (known == null) {
        known = create();
        target = known;
      }
      return known;
    } finally {
      lock.unlock();
    }
  }

  private Object create() {
    boolean isFactory = !role.isAssignableFrom(type);
    Object made =
        CdiModule.bean(
            type,
            isFactory ? Factory.class : role,
            action -> {
              destruction = action;
              owned = true;
            });
    if (made == null) {
      made = constructor.get();
      owned = true;
    }
    if (!isFactory) {
      return made;
    }
    owned = true;
    return role.cast(((Factory<?>) made).create());
  }

  private void close() throws IOException {
    try {
      if (owned && target instanceof Closeable closeable) {
        closeable.close();
      }
    } finally {
      destruction.run();
    }
  }
}
