package dev.satsuma.jcache.internal.server;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Calls into libraries that may be absent. */
final class Reflection {
  private Reflection() {}

  static @Nullable Class<?> find(String name, @Nullable ClassLoader loader) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException | LinkageError absent) {
      return null;
    }
  }

  /** Calls the one public method of a type that has this name and number of parameters. */
  static @Nullable Object call(
      Class<?> type, @Nullable Object target, String name, @Nullable Object... arguments) {
    Method method =
        Arrays.stream(type.getMethods())
            .filter(each -> each.getName().equals(name))
            .filter(each -> each.getParameterCount() == arguments.length)
            .findFirst()
            .orElseThrow(
                () ->
                    new CacheException(type.getName() + " has no method " + name + "; upgrade it"));
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw new CacheException(method + " failed", e.getCause());
    } catch (IllegalAccessException e) {
      throw new CacheException(method + " cannot be called", e);
    }
  }
}
