package dev.satsuma.cdi;

import dev.satsuma.cdi.internal.Intercept;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.container.CacheInterceptor;
import dev.satsuma.cdi.internal.container.CacheProducer;
import dev.satsuma.cdi.internal.container.CachingRuntime;
import dev.satsuma.cdi.internal.model.AnnotationSource;
import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.ClassScanner;
import dev.satsuma.cdi.internal.resolve.ManagerOwner;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Shutdown;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.spi.AfterBeanDiscovery;
import jakarta.enterprise.inject.spi.AfterDeploymentValidation;
import jakarta.enterprise.inject.spi.AnnotatedType;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.BeforeShutdown;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.enterprise.inject.spi.ProcessBean;
import jakarta.enterprise.inject.spi.ProcessSyntheticAnnotatedType;
import jakarta.inject.Singleton;
import jakarta.interceptor.Interceptor;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import javax.cache.CacheManager;
import org.jspecify.annotations.Nullable;

/**
 * The portable extension that makes the JCache annotations work. Containers find it by themselves.
 * Name it only where discovery is off, as in {@code
 * SeContainerInitializer.newInstance().disableDiscovery().addExtensions(new CachingExtension())}.
 * An instance serves one container.
 */
public class CachingExtension implements Extension {
  /** After other extensions, so that the annotations and beans they add are seen. */
  private static final int LATE = Interceptor.Priority.PLATFORM_AFTER + 900;

  private static final List<Class<?>> OWN_BEANS =
      List.of(CacheInterceptor.class, CacheProducer.class);

  // Containers may fire discovery events from several threads.
  private final Map<Class<?>, CachedClass> scanned = new ConcurrentHashMap<>();
  private final Set<Class<?>> beanClasses = ConcurrentHashMap.newKeySet();
  private volatile ManagerOwner managerOwner = ManagerOwner.EXTENSION;

  /** Null while the extension is switched off. */
  private volatile @Nullable Settings settings;

  private volatile @Nullable CachingRuntime runtime;

  /** Creates the extension. */
  public CachingExtension() {}

  void addOwnBeans(@Observes BeforeBeanDiscovery event, BeanManager beans) {
    Settings read = Settings.read();
    if (read.enabled()) {
      settings = read;
      for (Class<?> type : OWN_BEANS) {
        event.addAnnotatedType(beans.createAnnotatedType(type), type.getName() + "#extension");
      }
    }
  }

  <T> void bindInterceptor(@Observes @Priority(LATE) ProcessAnnotatedType<T> event) {
    AnnotatedType<T> type = event.getAnnotatedType();
    if (OWN_BEANS.contains(type.getJavaClass())) {
      // A shaded jar loses our beans.xml, and then discovery finds these a second time.
      if (!(event instanceof ProcessSyntheticAnnotatedType)) {
        event.veto();
      }
      return;
    }
    if (settings == null) {
      return;
    }
    ClassScanner.scan(type.getJavaClass(), AnnotationSource.of(type))
        .ifPresent(
            cached -> {
              scanned.put(type.getJavaClass(), cached);
              event
                  .configureAnnotatedType()
                  .filterMethods(method -> cached.find(method.getJavaMember()) != null)
                  .forEach(method -> method.add(Intercept.Literal.INSTANCE));
            });
  }

  void noteBean(@Observes ProcessBean<?> event) {
    if (scanned.containsKey(event.getBean().getBeanClass())) {
      beanClasses.add(event.getBean().getBeanClass());
    }
    if (event.getBean().getTypes().contains(CacheManager.class)
        && event.getBean().getQualifiers().stream().anyMatch(Default.class::isInstance)) {
      managerOwner = ManagerOwner.APPLICATION;
    }
  }

  void addRuntime(@Observes @Priority(LATE) AfterBeanDiscovery event, BeanManager beans) {
    Settings enabled = settings;
    if (enabled == null) {
      return;
    }
    if (!beans.getBeans(CacheManager.class).isEmpty()) {
      managerOwner = ManagerOwner.APPLICATION;
    }
    var created = new CachingRuntime(enabled, beans, managerOwner, scanned.values());
    runtime = created;
    event
        .addBean()
        .id(CachingRuntime.class.getName())
        .types(CachingRuntime.class, Object.class)
        .scope(Singleton.class)
        .createWith(context -> created);
    if (managerOwner == ManagerOwner.EXTENSION) {
      event
          .addBean()
          .id(CachingExtension.class.getName() + "#manager")
          .types(CacheManager.class, Object.class)
          .scope(ApplicationScoped.class)
          .createWith(context -> created.manager());
    }
  }

  void start(@Observes AfterDeploymentValidation event) {
    CachingRuntime started = runtime;
    if (started != null) {
      // Vetoed and disabled classes are never called, so they stop nothing. This throws, because
      // OpenWebBeans leaves the text of an added deployment problem out of its exception.
      started.start(beanClasses);
    }
  }

  /** Runs while the contexts are still active, which disposers need. */
  void releaseBeans(@Observes @Priority(LATE) Shutdown event) {
    CachingRuntime stopping = runtime;
    if (stopping != null) {
      stopping.releaseBeans();
    }
  }

  /** Runs after every {@code @PreDestroy} method, since those may call cached methods. */
  void close(@Observes BeforeShutdown event) {
    CachingRuntime stopping = runtime;
    if (stopping != null) {
      stopping.close();
    }
  }
}
