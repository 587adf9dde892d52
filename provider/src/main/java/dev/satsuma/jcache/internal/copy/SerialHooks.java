package dev.satsuma.jcache.internal.copy;

import static java.lang.invoke.MethodType.methodType;

import java.io.ObjectInputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import org.jspecify.annotations.Nullable;

/**
 * Finds a class's serialization constructor and methods by the JDK's own rules, through {@code
 * sun.reflect.ReflectionFactory}, which {@code jdk.unsupported} exports for this purpose. It is
 * called by name so that a run-time image without that module gets a {@link
 * ClassNotFoundException}, and with it serialization.
 */
final class SerialHooks {
  private static final MethodType OBJECT_TO_OBJECT = methodType(Object.class, Object.class);

  private SerialHooks() {}

  /**
   * Returns what makes an instance by running only its non-serializable superclass's constructor.
   */
  static @Nullable Constructor<?> constructor(Class<?> type) throws ReflectiveOperationException {
    return (Constructor<?>) callFactory("newConstructorForSerialization", type);
  }

  static boolean hasWriteObject(Class<?> type) throws ReflectiveOperationException {
    return callFactory("writeObjectForSerialization", type) != null;
  }

  /** Returns a handle of type {@code (Object, ObjectInputStream)void}. */
  static @Nullable MethodHandle readObject(Class<?> type) throws ReflectiveOperationException {
    return handle(
        "readObjectForSerialization",
        type,
        methodType(void.class, Object.class, ObjectInputStream.class));
  }

  /** Returns a handle of type {@code (Object)Object}. */
  static @Nullable MethodHandle writeReplace(Class<?> type) throws ReflectiveOperationException {
    return handle("writeReplaceForSerialization", type, OBJECT_TO_OBJECT);
  }

  /** Returns a handle of type {@code (Object)Object}. */
  static @Nullable MethodHandle readResolve(Class<?> type) throws ReflectiveOperationException {
    return handle("readResolveForSerialization", type, OBJECT_TO_OBJECT);
  }

  private static @Nullable MethodHandle handle(String method, Class<?> type, MethodType erased)
      throws ReflectiveOperationException {
    return callFactory(method, type) instanceof MethodHandle handle ? handle.asType(erased) : null;
  }

  private static @Nullable Object callFactory(String method, Class<?> type)
      throws ReflectiveOperationException {
    Class<?> factoryClass = Class.forName("sun.reflect.ReflectionFactory");
    Object factory = factoryClass.getMethod("getReflectionFactory").invoke(null);
    return factoryClass.getMethod(method, Class.class).invoke(factory, type);
  }
}
