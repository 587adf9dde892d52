package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.CachingExtension;
import dev.satsuma.cdi.NamedCache;
import dev.satsuma.cdi.internal.Intercept;
import dev.satsuma.cdi.internal.InterceptLate;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.model.CachedMethod;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.build.compatible.spi.BeanInfo;
import jakarta.enterprise.inject.build.compatible.spi.BuildCompatibleExtension;
import jakarta.enterprise.inject.build.compatible.spi.ClassConfig;
import jakarta.enterprise.inject.build.compatible.spi.Discovery;
import jakarta.enterprise.inject.build.compatible.spi.Enhancement;
import jakarta.enterprise.inject.build.compatible.spi.MethodConfig;
import jakarta.enterprise.inject.build.compatible.spi.Registration;
import jakarta.enterprise.inject.build.compatible.spi.ScannedClasses;
import jakarta.enterprise.inject.build.compatible.spi.SkipIfPortableExtensionPresent;
import jakarta.enterprise.inject.build.compatible.spi.Synthesis;
import jakarta.enterprise.inject.build.compatible.spi.SyntheticComponents;
import jakarta.enterprise.lang.model.AnnotationTarget;
import jakarta.enterprise.lang.model.declarations.ClassInfo;
import jakarta.enterprise.lang.model.declarations.MethodInfo;
import jakarta.inject.Singleton;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheValue;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The build compatible extension, for containers such as Quarkus that run no portable ones.
 *
 * <p>It may run in a build, where classes cannot be reflected on. So it only binds the interceptors
 * to every method that could be cached, and lists the classes. The exact rules and checks are those
 * of the portable extension, and are applied to the list at start.
 */
@SkipIfPortableExtensionPresent(CachingExtension.class)
public class LiteExtension implements BuildCompatibleExtension {
  private final Set<String> annotated = ConcurrentHashMap.newKeySet();
  private final Set<String> beanClasses = ConcurrentHashMap.newKeySet();
  private volatile boolean hasOwnManager;
  private volatile boolean hasOwnProvider;
  private volatile boolean enabled;
  private volatile int priority;

  /** For the container. */
  public LiteExtension() {}

  /** Adds our beans. */
  @Discovery
  public void addOwnBeans(ScannedClasses classes) {
    Settings settings = Settings.read();
    enabled = settings.enabled();
    priority = settings.priority();
    if (enabled) {
      for (Class<?> type :
          List.of(
              Intercept.class,
              InterceptLate.class,
              NamedCache.class,
              CacheInterceptor.class,
              LateCacheInterceptor.class,
              CacheProducer.class,
              LiteLifecycle.class)) {
        classes.add(type.getName());
      }
    }
  }

  /** Sees every class, because a filter by annotation would miss the inherited ones. */
  @Enhancement(types = Object.class, withSubtypes = true)
  public void bindInterceptor(ClassConfig config) {
    ClassInfo type = config.info();
    if (type.name().equals(CacheInterceptor.class.getName())
        && priority != Settings.DEFAULT_PRIORITY) {
      config.removeAnnotation(each -> each.name().equals(Priority.class.getName()));
      config.addAnnotation(new PriorityLiteral(priority));
    }
    if (!enabled || type.isInterface() || type.isAnnotation() || type.isAbstract()) {
      return;
    }
    // By name alone: the implementation of a generic method has other parameter types.
    Set<String> cached = new HashSet<>();
    type.methods().stream()
        .filter(LiteExtension::hasOperation)
        .forEach(method -> cached.add(method.name()));
    if (config.methods().stream().anyMatch(method -> marksKeyOrValue(method.info()))) {
      annotated.add(type.name());
    }
    if (hasOperationInHierarchy(type)) {
      annotated.add(type.name());
      config.addAnnotation(Intercept.class).addAnnotation(InterceptLate.class);
    } else if (!cached.isEmpty()) {
      annotated.add(type.name());
      for (MethodConfig method : config.methods()) {
        if (canBind(method.info()) && cached.contains(method.info().name())) {
          method.addAnnotation(Intercept.class).addAnnotation(InterceptLate.class);
        }
      }
    }
  }

  /** Notes which annotated classes became beans, and whether one bean is a manager. */
  @Registration(types = Object.class)
  public void noteBean(BeanInfo bean) {
    if (!bean.isSynthetic() && annotated.contains(bean.declaringClass().name())) {
      beanClasses.add(bean.declaringClass().name());
    }
  }

  /** Lets the application's manager replace ours. */
  @Registration(types = CacheManager.class)
  public void noteManager(BeanInfo bean) {
    if (isDefault(bean)) {
      hasOwnManager = true;
    }
  }

  /** Lets the application's provider bean replace ours. */
  @Registration(types = CachingProvider.class)
  public void noteProvider(BeanInfo bean) {
    if (isDefault(bean)) {
      hasOwnProvider = true;
    }
  }

  /** Adds the beans that depend on what was found. */
  @Synthesis
  public void addRuntime(SyntheticComponents components) {
    if (!enabled) {
      return;
    }
    // A singleton outlives the application context, whose beans may call cached methods as they go.
    components
        .addBean(CachingRuntime.class)
        .type(CachingRuntime.class)
        .scope(Singleton.class)
        .withParam(LiteLifecycle.CLASSES, beanClasses.stream().sorted().toArray(String[]::new))
        .withParam(LiteLifecycle.HAS_OWN_MANAGER, hasOwnManager)
        .createWith(LiteLifecycle.RuntimeBean.class)
        .disposeWith(LiteLifecycle.RuntimeBean.class);
    if (!hasOwnManager) {
      components
          .addBean(CacheManager.class)
          .type(CacheManager.class)
          .scope(ApplicationScoped.class)
          .createWith(LiteLifecycle.ManagerBean.class);
    }
    if (!hasOwnProvider) {
      components
          .addBean(CachingProvider.class)
          .type(CachingProvider.class)
          .scope(ApplicationScoped.class)
          .createWith(LiteLifecycle.ProviderBean.class);
    }
  }

  private static boolean isDefault(BeanInfo bean) {
    return bean.qualifiers().stream().anyMatch(each -> each.name().equals(Default.class.getName()));
  }

  private static boolean canBind(MethodInfo method) {
    return !method.isAbstract()
        && !method.isStatic()
        && !Modifier.isPrivate(method.modifiers())
        && !method.hasAnnotation(Intercept.class);
  }

  private static boolean marksKeyOrValue(MethodInfo method) {
    return method.parameters().stream()
        .anyMatch(
            each -> each.hasAnnotation(CacheKey.class) || each.hasAnnotation(CacheValue.class));
  }

  private static boolean hasOperationInHierarchy(@Nullable ClassInfo type) {
    return type != null
        && (hasOperation(type)
            || hasOperationInHierarchy(type.superClassDeclaration())
            || type.superInterfacesDeclarations().stream()
                .anyMatch(LiteExtension::hasOperationInHierarchy));
  }

  private static boolean hasOperation(AnnotationTarget target) {
    return CachedMethod.OPERATIONS.stream().anyMatch(target::hasAnnotation);
  }
}
