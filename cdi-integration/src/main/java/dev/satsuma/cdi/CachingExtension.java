package dev.satsuma.cdi;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Intercept;
import dev.satsuma.cdi.internal.InterceptLate;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.container.CacheInterceptor;
import dev.satsuma.cdi.internal.container.CacheProducer;
import dev.satsuma.cdi.internal.container.CachingRuntime;
import dev.satsuma.cdi.internal.container.LateCacheInterceptor;
import dev.satsuma.cdi.internal.container.PayaraCaching;
import dev.satsuma.cdi.internal.container.PriorityLiteral;
import dev.satsuma.cdi.internal.container.SyntheticBeans;
import dev.satsuma.cdi.internal.model.AnnotationSource;
import dev.satsuma.cdi.internal.model.CachedClass;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.model.ClassScanner;
import dev.satsuma.cdi.internal.resolve.Archives;
import dev.satsuma.cdi.internal.resolve.Beans;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Initialized;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Shutdown;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.spi.AfterBeanDiscovery;
import jakarta.enterprise.inject.spi.AfterDeploymentValidation;
import jakarta.enterprise.inject.spi.AnnotatedType;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.BeforeShutdown;
import jakarta.enterprise.inject.spi.Decorator;
import jakarta.enterprise.inject.spi.DeploymentException;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.enterprise.inject.spi.ProcessAnnotatedType;
import jakarta.enterprise.inject.spi.ProcessBean;
import jakarta.enterprise.inject.spi.ProcessInjectionPoint;
import jakarta.enterprise.inject.spi.ProcessInjectionTarget;
import jakarta.enterprise.inject.spi.ProcessSyntheticAnnotatedType;
import jakarta.interceptor.Interceptor;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * The portable extension that makes the JCache annotations work.
 *
 * <p>Containers find it by themselves, so you need to name it only if discovery is off, as in
 * {@code SeContainerInitializer.newInstance().disableDiscovery().addExtensions(new
 * CachingExtension())}. Create a new instance for each container.
 */
public class CachingExtension implements Extension {
  /** After other extensions, so that the annotations and beans they add are seen. */
  private static final int LATE = Interceptor.Priority.PLATFORM_AFTER + 900;

  private static final List<Class<?>> OWN_BEANS =
      List.of(CacheInterceptor.class, LateCacheInterceptor.class, CacheProducer.class);

  // Containers may fire discovery events from several threads.
  private final Map<Class<?>, CachedClass> scanned = new ConcurrentHashMap<>();
  private final Set<Class<?>> beanClasses = ConcurrentHashMap.newKeySet();
  private final Set<Class<?>> managerInjectors = ConcurrentHashMap.newKeySet();
  private final Set<String> outOfReach = new ConcurrentSkipListSet<>();
  private final Queue<Bean<?>> discovered = new ConcurrentLinkedQueue<>();

  /** Null while the extension is switched off. */
  private volatile @Nullable Deployment deployment;

  private volatile boolean hasOtherCopy;
  private volatile @Nullable CachingRuntime runtime;

  /** What is known of the application when its discovery begins. */
  private static final class Deployment {
    final ClassLoader loader = ClassLoaders.application();
    final Settings settings = Settings.read(loader);
    final Archives archives = new Archives(loader);
    final boolean confusesCopies = ClassLoaders.isGlassFishEar();

    /** Where the WARs of an EAR bundle this jar, its copies share one container and its ids. */
    final String idSuffix =
        ClassLoaders.isInPartOfDeployment()
            ? "@" + CachingExtension.class.getResource("CachingExtension.class")
            : "";
  }

  /** Creates the extension. */
  public CachingExtension() {}

  void addOwnBeans(@Observes BeforeBeanDiscovery event, BeanManager beans) {
    var starting = new Deployment();
    if (starting.settings.enabled()) {
      deployment = starting;
      for (Class<?> type : OWN_BEANS) {
        event.addAnnotatedType(
            beans.createAnnotatedType(type), type.getName() + "#extension" + starting.idSuffix);
      }
    }
  }

  void setPriority(@Observes ProcessAnnotatedType<CacheInterceptor> event) {
    Deployment current = deployment;
    if (current != null) {
      event
          .configureAnnotatedType()
          .remove(Priority.class::isInstance)
          .add(new PriorityLiteral(current.settings.priority()));
    }
  }

  <T> void bindInterceptor(@Observes @Priority(LATE) ProcessAnnotatedType<T> event) {
    AnnotatedType<T> annotated = event.getAnnotatedType();
    Class<T> type = annotated.getJavaClass();
    if (OWN_BEANS.contains(type)) {
      // A shaded jar loses our beans.xml, and then discovery finds these a second time.
      if (!(event instanceof ProcessSyntheticAnnotatedType)) {
        event.veto();
      }
      return;
    }
    Deployment current = deployment;
    if (current == null) {
      return;
    }
    if (PayaraCaching.owns(type)) {
      PayaraCaching.withdraw(event);
      return;
    }
    boolean inReach = current.archives.note(type);
    if (!inReach && ClassLoaders.seesAnyCopy(type.getClassLoader())) {
      hasOtherCopy = true;
      return;
    }
    CachedClass cached = ClassScanner.scan(type, AnnotationSource.of(annotated)).orElse(null);
    if (cached == null) {
      return;
    }
    if (!inReach) {
      outOfReach.add(type.getName());
      return;
    }
    scanned.put(type, cached);
    for (var configurator : event.configureAnnotatedType().methods()) {
      CachedMethod method = cached.find(configurator.getAnnotated().getJavaMember());
      if (method != null) {
        configurator.add(Intercept.Literal.INSTANCE);
        if (method.needsLateInterceptor(current.settings.priority())) {
          configurator.add(InterceptLate.Literal.INSTANCE);
        }
      }
    }
  }

  /** Servlets and the like are injected without being beans, and may be all that a WAR has. */
  void noteComponent(@Observes ProcessInjectionTarget<?> event) {
    Deployment current = deployment;
    if (current != null) {
      current.archives.note(event.getAnnotatedType().getJavaClass());
    }
  }

  void noteInjection(@Observes ProcessInjectionPoint<?, ?> event) {
    Deployment current = deployment;
    InjectionPoint point = event.getInjectionPoint();
    boolean ofManager =
        point.getType() == CacheManager.class
            && point.getQualifiers().stream().allMatch(Default.class::isInstance);
    if (current != null
        && (ofManager || point.getQualifiers().stream().anyMatch(NamedCache.class::isInstance))) {
      Class<?> injector = CachingRuntime.injectorOf(point);
      if (injector != null) {
        current.archives.noteUser(injector);
        if (ofManager) {
          managerInjectors.add(injector);
        }
      }
    }
  }

  void noteBean(@Observes ProcessBean<?> event) {
    Deployment current = deployment;
    Bean<?> bean = event.getBean();
    if (current == null) {
      return;
    }
    if (!(bean instanceof Decorator)) {
      discovered.add(bean);
    }
    CachedClass cached = scanned.get(bean.getBeanClass());
    if (cached != null) {
      beanClasses.add(cached.type());
      if (cached.methods().stream().anyMatch(method -> method.resolverFactory() == null)) {
        current.archives.noteUser(cached.type());
      }
    }
  }

  void addRuntime(@Observes @Priority(LATE) AfterBeanDiscovery event, BeanManager manager) {
    Deployment current = deployment;
    if (current == null) {
      return;
    }
    if (hasOtherCopy && current.confusesCopies) {
      throw new DeploymentException(
          "Several WARs bundle satsuma-cdi, and this server cannot tell the copies apart; move its"
              + " jar, the provider's and cache-api from the WARs into the EAR's lib directory");
    }
    if (!outOfReach.isEmpty()) {
      throw new DeploymentException(
          outOfReach
              + " have cache annotations but cannot see satsuma-cdi; move its jar, the provider's"
              + " and cache-api from the WAR into the EAR's lib directory");
    }
    var beans = new Beans(manager, discovered);
    Set<Bean<?>> ownManagers = beans.defaults(CacheManager.class);
    Set<Bean<?>> ownProviders = beans.defaults(CachingProvider.class);
    var created =
        new CachingRuntime(
            current.settings, current.archives, beans, ownManagers, scanned.values());
    managerInjectors.forEach(created.layout()::requireInjectableManager);
    runtime = created;
    new SyntheticBeans(event, created, CachingExtension.class, current.idSuffix)
        .add(ownManagers, ownProviders);
  }

  void start(@Observes AfterDeploymentValidation event) {
    CachingRuntime started = runtime;
    if (started != null) {
      // Vetoed and disabled classes are never called, so they stop nothing. This throws, because
      // OpenWebBeans leaves the text of an added deployment problem out of its exception.
      started.start(beanClasses);
    }
  }

  /** Runs for each WAR of an EAR, before the application's own observers. */
  void moduleStarted(
      @Observes
          @Priority(Interceptor.Priority.PLATFORM_BEFORE)
          @Initialized(ApplicationScoped.class)
          Object event) {
    CachingRuntime started = runtime;
    if (started != null) {
      started.moduleStarted();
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
