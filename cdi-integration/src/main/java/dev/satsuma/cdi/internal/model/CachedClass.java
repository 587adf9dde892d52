package dev.satsuma.cdi.internal.model;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a scan of one bean class found.
 *
 * @param methods the methods that are cached, misused ones aside
 * @param declarations those methods by each declaration that they have or override
 * @param errors misuses that stop deployment
 * @param warnings uses that are legal but unlikely to be meant
 */
public record CachedClass(
    Class<?> type,
    List<CachedMethod> methods,
    Map<Method, CachedMethod> declarations,
    List<String> errors,
    List<String> warnings) {

  /** Returns the cached method that a container means by {@code method}, or null. */
  public @Nullable CachedMethod find(Method method) {
    CachedMethod found = declarations.get(method);
    if (found != null || !method.isBridge()) {
      return found;
    }
    // A public class republishes the public methods of a package-private superclass through
    // bridges. Any other bridge calls a method that is intercepted in its own right.
    for (CachedMethod cached : methods) {
      Method target = cached.method();
      if (target.getDeclaringClass() != method.getDeclaringClass()
          && target.getName().equals(method.getName())
          && target.getReturnType() == method.getReturnType()
          && List.of(target.getParameterTypes()).equals(List.of(method.getParameterTypes()))) {
        return cached;
      }
    }
    return null;
  }
}
