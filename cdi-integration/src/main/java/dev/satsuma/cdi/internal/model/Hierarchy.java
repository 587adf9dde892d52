package dev.satsuma.cdi.internal.model;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The supertypes of a class, and which of their methods override which. */
final class Hierarchy {
  private final List<Class<?>> types = new ArrayList<>();
  private final Map<TypeVariable<?>, Class<?>> typeArguments = new HashMap<>();

  Hierarchy(Class<?> bottom) {
    for (Class<?> type = bottom; type != null && type != Object.class; ) {
      types.add(type);
      bind(type.getGenericSuperclass());
      type = type.getSuperclass();
    }
    for (Class<?> type : List.copyOf(types)) {
      addInterfacesOf(type);
    }
  }

  /** Returns the classes from the bottom up, then the interfaces, each before those it extends. */
  List<Class<?>> types() {
    return types;
  }

  /** Returns each method as its declarations: the one in force first, then those it overrides. */
  List<List<Method>> methods() {
    List<List<Method>> methods = new ArrayList<>();
    for (Class<?> type : types) {
      Method[] declared = type.getDeclaredMethods();
      Arrays.sort(declared, Comparator.comparing(Method::toString));
      for (Method method : declared) {
        if (!method.isSynthetic()) {
          methods.stream()
              .filter(known -> known.stream().anyMatch(lower -> overrides(lower, method)))
              .findFirst()
              .ifPresentOrElse(
                  known -> known.add(method), () -> methods.add(new ArrayList<>(List.of(method))));
        }
      }
    }
    return methods;
  }

  /** Returns the class that a type stands for in the bottom class. */
  Class<?> erase(Type type) {
    if (type instanceof ParameterizedType parameterized) {
      return erase(parameterized.getRawType());
    }
    if (type instanceof GenericArrayType array) {
      return erase(array.getGenericComponentType()).arrayType();
    }
    if (type instanceof TypeVariable<?> variable) {
      Class<?> argument = typeArguments.get(variable);
      return argument != null ? argument : erase(variable.getBounds()[0]);
    }
    return type instanceof Class<?> plain ? plain : Object.class;
  }

  List<Class<?>> parameterTypes(Method method) {
    return Arrays.stream(method.getGenericParameterTypes()).<Class<?>>map(this::erase).toList();
  }

  private boolean overrides(Method lower, Method upper) {
    return lower.getName().equals(upper.getName())
        && lower.getDeclaringClass() != upper.getDeclaringClass()
        && isInherited(upper, lower.getDeclaringClass())
        && (Arrays.equals(lower.getParameterTypes(), upper.getParameterTypes())
            || parameterTypes(lower).equals(parameterTypes(upper)));
  }

  private static boolean isInherited(Method method, Class<?> heir) {
    int modifiers = method.getModifiers();
    if (Modifier.isPrivate(modifiers) || Modifier.isStatic(modifiers)) {
      return false;
    }
    return Modifier.isPublic(modifiers)
        || Modifier.isProtected(modifiers)
        || method.getDeclaringClass().getPackageName().equals(heir.getPackageName());
  }

  private void addInterfacesOf(Class<?> type) {
    for (Type implemented : type.getGenericInterfaces()) {
      bind(implemented);
      Class<?> raw = erase(implemented);
      // Moving it to the end keeps it after every interface that extends it.
      types.remove(raw);
      types.add(raw);
      addInterfacesOf(raw);
    }
  }

  private void bind(Type supertype) {
    if (supertype instanceof ParameterizedType parameterized) {
      TypeVariable<?>[] variables = erase(parameterized).getTypeParameters();
      Type[] arguments = parameterized.getActualTypeArguments();
      for (int i = 0; i < variables.length; i++) {
        typeArguments.putIfAbsent(variables[i], erase(arguments[i]));
      }
    }
  }
}
