package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.model.AnnotationSource;
import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.ClassScanner;
import dev.satsuma.cdi.internal.resolve.ManagerOwner;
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
import javax.cache.CacheManager;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CacheResolverFactory;

/** The run-time half of {@link LiteExtension}. */
@Dependent
public class LiteLifecycle {
  static final String CLASSES = "classes";
  static final String OWNER = "owner";

  // We look these up at run time. Without an injection point, Quarkus would remove them as unused.
  @Inject @Any Instance<CacheKeyGenerator> keyGenerators;
  @Inject @Any Instance<CacheResolverFactory> resolverFactories;
  @Inject Instance<CacheManager> managers;

  /** For the container. */
  public LiteLifecycle() {}

  /** Checks the annotations before the application's own observers can rely on them. */
  public void start(
      @Observes @Priority(Interceptor.Priority.PLATFORM_BEFORE) Startup event,
      CachingRuntime runtime) {
    runtime.start();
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
      List<CachedClass> classes = new ArrayList<>();
      for (String name : parameters.get(CLASSES, String[].class)) {
        try {
          Class<?> type = Class.forName(name, false, Settings.applicationLoader());
          ClassScanner.scan(type, AnnotationSource.REFLECTION).ifPresent(classes::add);
        } catch (ClassNotFoundException e) {
          throw new DeploymentException("Cannot load the cached bean " + name, e);
        }
      }
      return new CachingRuntime(
          Settings.read(),
          lookup.select(BeanContainer.class).get(),
          ManagerOwner.valueOf(parameters.get(OWNER, String.class)),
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
      return lookup.select(CachingRuntime.class).get().manager();
    }
  }
}
