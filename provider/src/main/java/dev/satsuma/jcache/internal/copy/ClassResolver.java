package dev.satsuma.jcache.internal.copy;

import dev.satsuma.cache.internal.PerClass;
import java.lang.ref.WeakReference;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;

/** Says which class a copy has: the one of the same name that the manager's loader gives. */
final class ClassResolver {
  private final WeakReference<ClassLoader> loader;
  private final PerClass<Boolean> unchanged = new PerClass<>(type -> load(type) == type);

  ClassResolver(ClassLoader loader) {
    this.loader = new WeakReference<>(loader);
  }

  /** Returns the manager's class of that name, or {@code type} itself if the manager has none. */
  Class<?> resolve(Class<?> type) {
    return unchanged.get(type) ? type : load(type);
  }

  private Class<?> load(Class<?> type) {
    if (Proxy.isProxyClass(type)) {
      return loadProxy(type);
    }
    try {
      return Class.forName(type.getName(), false, loader.get());
    } catch (ClassNotFoundException e) {
      return type;
    }
  }

  /** A proxy class is known by its interfaces, as its name means nothing to another loader. */
  private Class<?> loadProxy(Class<?> type) {
    Class<?>[] interfaces =
        Arrays.stream(type.getInterfaces()).map(this::resolve).toArray(Class<?>[]::new);
    if (Arrays.equals(interfaces, type.getInterfaces())) {
      return type;
    }
    ClassLoader home = loader.get();
    for (Class<?> each : interfaces) {
      if (!Modifier.isPublic(each.getModifiers())) {
        home = each.getClassLoader();
      }
    }
    return Proxy.newProxyInstance(home, interfaces, (proxy, method, arguments) -> null).getClass();
  }
}
