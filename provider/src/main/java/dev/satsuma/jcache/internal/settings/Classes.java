package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.ASYNC_LISTENER;
import static dev.satsuma.cache.internal.spec.Option.COPIER;
import static dev.satsuma.cache.internal.spec.Option.EXECUTOR;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.LISTENER;
import static dev.satsuma.cache.internal.spec.Option.LOADER;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;
import static dev.satsuma.cache.internal.spec.Option.WEIGHER;
import static dev.satsuma.cache.internal.spec.Option.WRITER;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Values;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.server.LazyBean;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import javax.cache.CacheException;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryListener;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** Turns the class names in settings into classes and factories. */
final class Classes {
  static final String ETERNAL = "eternal";

  private static final int LONGEST_NAME = 500;
  private static final Map<Option, Class<?>> ROLES =
      Map.of(
          LOADER, CacheLoader.class,
          WRITER, CacheWriter.class,
          WEIGHER, Weigher.class,
          EXPIRY, Expiry.class,
          COPIER, Copier.class,
          EXECUTOR, Executor.class);
  private static final List<Class<?>> PRIMITIVES =
      List.of(
          boolean.class,
          byte.class,
          char.class,
          short.class,
          int.class,
          long.class,
          float.class,
          double.class);

  private Classes() {}

  /** A listener as settings describe it. */
  record Listener(String type, @Nullable String filter, boolean oldValue, boolean synchronous) {
    <K, V> CacheEntryListenerConfiguration<K, V> configuration(ClassLoader loader) {
      Factory<CacheEntryListener<K, V>> listeners = factory(type, CacheEntryListener.class, loader);
      Factory<CacheEntryEventFilter<K, V>> filters =
          filter == null ? null : factory(filter, CacheEntryEventFilter.class, loader);
      return new MutableCacheEntryListenerConfiguration<>(
          listeners, filters, oldValue, synchronous);
    }

    // Written out, as on JDK 17 a record's generated methods pin its class loader.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Listener that
          && Objects.equals(type, that.type)
          && Objects.equals(filter, that.filter)
          && oldValue == that.oldValue
          && synchronous == that.synchronous;
    }

    @Override
    public int hashCode() {
      return Objects.hash(type, filter, oldValue, synchronous);
    }

    @Override
    public String toString() {
      return type;
    }
  }

  /** Makes instances of a class, or asks one for them if the class is itself a factory. */
  record ClassFactory<T>(Class<?> type, Class<?> role) implements Factory<T> {
    @Override
    @SuppressWarnings("unchecked") // The role is checked; settings cannot state type arguments.
    public T create() {
      if (LazyBean.isWantedFor(type)) {
        return (T) LazyBean.of(type, role, this::construct);
      }
      Object made = construct();
      try {
        return (T) role.cast(role.isInstance(made) ? made : ((Factory<?>) made).create());
      } catch (ClassCastException e) {
        throw gaveNothing(e);
      }
    }

    private Object construct() {
      try {
        return type.getConstructor().newInstance();
      } catch (ReflectiveOperationException e) {
        throw gaveNothing(e);
      }
    }

    private CacheException gaveNothing(Exception cause) {
      return new CacheException(
          type.getName() + " gave no " + role.getName() + ": " + cause, cause);
    }

    // Written out, as on JDK 17 a record's generated methods pin its class loader.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof ClassFactory<?> that
          && Objects.equals(type, that.type)
          && Objects.equals(role, that.role);
    }

    @Override
    public int hashCode() {
      return Objects.hash(type, role);
    }

    @Override
    public String toString() {
      return type.getName();
    }
  }

  /** Returns the spec, having checked every class that it names without running any. */
  static Spec check(Spec spec, ClassLoader loader) {
    for (Option option : List.of(KEY_TYPE, VALUE_TYPE)) {
      spec.get(option, String.class).ifPresent(name -> load(name, loader));
    }
    ROLES.forEach(
        (option, role) -> spec.get(option, String.class).ifPresent(n -> factory(n, role, loader)));
    expiryPolicy(spec, loader);
    listeners(spec).forEach(listener -> listener.configuration(loader));
    return spec;
  }

  static List<Listener> listeners(Spec spec) {
    List<Listener> listeners = new ArrayList<>();
    for (Option option : List.of(LISTENER, ASYNC_LISTENER)) {
      Object value = spec.get(option);
      if (value instanceof List<?> described) {
        described.forEach(listener -> listeners.add((Listener) listener));
      } else if (value instanceof String names) {
        for (String name : names.strip().split("[\\s,]+", -1)) {
          listeners.add(
              new Listener(
                  name,
                  /* filter= */ null,
                  /* oldValue= */ true,
                  /* synchronous= */ option == LISTENER));
        }
      }
    }
    return listeners;
  }

  static @Nullable Factory<ExpiryPolicy> expiryPolicy(Spec spec, ClassLoader loader) {
    Object value = spec.get(EXPIRY_POLICY);
    if (value instanceof String name) {
      return name.equalsIgnoreCase(ETERNAL)
          ? EternalExpiryPolicy.factoryOf()
          : factory(name, ExpiryPolicy.class, loader);
    }
    return (FixedExpiryPolicy) value;
  }

  static <T> Optional<Factory<T>> factory(Spec spec, Option option, ClassLoader loader) {
    Class<?> role = requireNonNull(ROLES.get(option));
    return spec.get(option, String.class).map(name -> factory(name, role, loader));
  }

  private static <T> Factory<T> factory(String name, Class<?> role, ClassLoader loader) {
    Class<?> type = load(name, loader);
    if (!role.isAssignableFrom(type) && !Factory.class.isAssignableFrom(type)) {
      throw new IllegalArgumentException(
          name + " must implement " + role.getName() + ", or be a Factory of one");
    }
    if (Modifier.isAbstract(type.getModifiers())
        || !(hasPublicConstructor(type) || LazyBean.isWantedFor(type))) {
      throw new IllegalArgumentException(
          name + " must be a public class with a public constructor that takes no arguments");
    }
    return new ClassFactory<>(type, role);
  }

  private static boolean hasPublicConstructor(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && Arrays.stream(type.getConstructors()).anyMatch(c -> c.getParameterCount() == 0);
  }

  static Class<?> load(String name, ClassLoader loader) {
    if (name.endsWith("[]") && name.length() < LONGEST_NAME) {
      String element = name.substring(0, name.length() - 2);
      return PRIMITIVES.stream()
          .filter(primitive -> primitive.getName().equals(element))
          .findFirst()
          .orElseGet(() -> load(element, loader))
          .arrayType();
    }
    for (Class<?> primitive : PRIMITIVES) {
      if (primitive.getName().equals(name)) {
        return MethodType.methodType(primitive).wrap().returnType();
      }
    }
    try {
      return forName(name, loader);
    } catch (ClassNotFoundException e) {
      throw new IllegalArgumentException(
          "class " + Values.shown(name) + " is not on the class path; give its full name");
    } catch (LinkageError e) {
      throw new IllegalArgumentException(
          "class " + name + " cannot be loaded (" + e + "); add or remove what it needs", e);
    }
  }

  /** A nested class may be written with dots, as in source code. */
  private static Class<?> forName(String name, ClassLoader loader) throws ClassNotFoundException {
    String candidate = name;
    while (true) {
      try {
        return Class.forName(candidate, false, loader);
      } catch (ClassNotFoundException e) {
        int dot = candidate.lastIndexOf('.');
        if (dot < 0 || name.length() >= LONGEST_NAME) {
          throw e;
        }
        candidate = candidate.substring(0, dot) + '$' + candidate.substring(dot + 1);
      }
    }
  }
}
