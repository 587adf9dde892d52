package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.model.AnnotationSource;
import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.ClassScanner;
import dev.satsuma.cdi.internal.resolve.Archives;
import dev.satsuma.cdi.internal.resolve.Beans;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Shutdown;
import jakarta.enterprise.event.Startup;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.build.compatible.spi.Parameters;
import jakarta.enterprise.inject.build.compatible.spi.SyntheticBeanCreator;
import jakarta.enterprise.inject.build.compatible.spi.SyntheticBeanDisposer;
import jakarta.enterprise.inject.spi.BeanContainer;
import jakarta.enterprise.inject.spi.DeploymentException;
import jakarta.inject.Inject;
import jakarta.interceptor.Interceptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.configuration.Factory;
import javax.cache.event.CacheEntryListener;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import javax.cache.spi.CachingProvider;

/** The run-time half of {@link LiteExtension}. */
@Dependent
public class LiteLifecycle {
  static final String CLASSES = "classes";
  static final String HAS_OWN_MANAGER = "hasOwnManager";

  // We look these up at run time. Without an injection point, Quarkus would remove them as unused.
  @Inject @Any Instance<CacheKeyGenerator> keyGenerators;
  @Inject @Any Instance<CacheResolverFactory> resolverFactories;
  @Inject @Any Instance<CacheLoader<?, ?>> loaders;
  @Inject @Any Instance<CacheWriter<?, ?>> writers;
  @Inject @Any Instance<CacheEntryListener<?, ?>> listeners;
  @Inject @Any Instance<Factory<?>> factories;
  @Inject Instance<CacheManager> managers;

  /** For the container. */
  public LiteLifecycle() {}

  /** Checks the annotations before the application's own observers can rely on them. */
  public void start(
      @Observes @Priority(Interceptor.Priority.PLATFORM_BEFORE) Startup event,
      CachingRuntime runtime) {
    runtime.start();
    runtime.moduleStarted();
  }

  /** Runs while the contexts are still active, which disposers need. */
  public void stop(
      @Observes @Priority(Interceptor.Priority.PLATFORM_AFTER + 900) Shutdown event,
      CachingRuntime runtime) {
    runtime.releaseBeans();
  }

  /** Creates the runtime from what the build found, and closes it. */
  public static class RuntimeBean
      implements SyntheticBeanCreator<CachingRuntime>, SyntheticBeanDisposer<CachingRuntime> {
    /** For the container. */
    public RuntimeBean() {}

    @Override
    public CachingRuntime create(Instance<Object> lookup, Parameters parameters) {
      ClassLoader loader = ClassLoaders.application();
      List<CachedClass> classes = new ArrayList<>();
      for (String name : parameters.get(CLASSES, String[].class)) {
        try {
          Class<?> type = Class.forName(name, false, loader);
          ClassScanner.scan(type, AnnotationSource.REFLECTION).ifPresent(classes::add);
        } catch (ClassNotFoundException e) {
          throw new DeploymentException("Cannot load the cached bean " + name, e);
        }
      }
      var beans = new Beans(lookup.select(BeanContainer.class).get(), List.of());
      return new CachingRuntime(
          Settings.read(),
          new Archives(loader),
          beans,
          parameters.get(HAS_OWN_MANAGER, Boolean.class)
              ? beans.defaults(CacheManager.class)
              : Set.of(),
          classes);
    }

    @Override
    public void dispose(CachingRuntime runtime, Instance<Object> lookup, Parameters parameters) {
      runtime.close();
    }
  }

  /** Creates the manager bean of an application that has none. */
  public static class ManagerBean implements SyntheticBeanCreator<CacheManager> {
    /** For the container. */
    public ManagerBean() {}

    @Override
    public CacheManager create(Instance<Object> lookup, Parameters parameters) {
      return lookup.select(CachingRuntime.class).get().componentsAt(null).manager();
    }
  }

  /** Creates the provider bean of an application that has none. */
  public static class ProviderBean implements SyntheticBeanCreator<CachingProvider> {
    /** For the container. */
    public ProviderBean() {}

    @Override
    public CachingProvider create(Instance<Object> lookup, Parameters parameters) {
      return lookup.select(CachingRuntime.class).get().componentsAt(null).provider();
    }
  }
}
