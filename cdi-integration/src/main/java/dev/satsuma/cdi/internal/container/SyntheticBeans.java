package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.resolve.Components;
import dev.satsuma.cdi.internal.resolve.Layout;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.Initialized;
import jakarta.enterprise.inject.spi.AfterBeanDiscovery;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.enterprise.inject.spi.configurator.BeanConfigurator;
import jakarta.inject.Singleton;
import jakarta.interceptor.Interceptor;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;

/** The beans that the portable extension adds once it knows the application's. */
public final class SyntheticBeans {
  private final AfterBeanDiscovery event;
  private final CachingRuntime runtime;
  private final Class<?> extension;
  private final String idSuffix;

  /** The suffix tells the beans of this copy of the jar from those of another in the same EAR. */
  public SyntheticBeans(
      AfterBeanDiscovery event, CachingRuntime runtime, Class<?> extension, String idSuffix) {
    this.extension = extension;
    this.event = event;
    this.runtime = runtime;
    this.idSuffix = idSuffix;
  }

  /** Adds the runtime, and a manager and a provider for the archives that see none. */
  public void add(Set<Bean<?>> ownManagers, Set<Bean<?>> ownProviders) {
    CachingRuntime created = runtime;
    event
        .addBean()
        .id(CachingRuntime.class.getName() + idSuffix)
        .types(CachingRuntime.class, Object.class)
        .scope(Singleton.class)
        .createWith(context -> created);
    add("#manager", CacheManager.class, ownManagers, Components::manager);
    add("#provider", CachingProvider.class, ownProviders, Components::provider);
    // Open Liberty runs no WebModuleListener from an EAR's library, but tells a WAR's observers.
    for (Class<?> member : created.layout().classOfEachModule()) {
      event
          .addObserverMethod()
          .beanClass(member)
          .observedType(Object.class)
          .addQualifier(Initialized.Literal.APPLICATION)
          .priority(Interceptor.Priority.PLATFORM_BEFORE)
          .notifyWith(started -> created.moduleStarted());
    }
  }

  private void add(
      String id, Class<?> type, Set<Bean<?>> own, Function<Components, Object> source) {
    CachingRuntime created = runtime;
    Layout layout = created.layout();
    Optional<Components> common = layout.common();
    for (Class<?> place : layout.placesWithout(own, extension)) {
      String name = extension.getName() + id + idSuffix;
      if (place != extension) {
        event.addBean(
            new ModuleBean(
                name + "@" + layout.nameOf(place),
                place,
                type,
                () -> source.apply(layout.of(place))));
        continue;
      }
      BeanConfigurator<Object> bean = event.addBean().id(name).types(type, Object.class);
      if (common.isPresent()) {
        bean.scope(ApplicationScoped.class).createWith(context -> source.apply(common.get()));
      } else {
        bean.scope(Dependent.class)
            .produceWith(
                lookup ->
                    source.apply(created.componentsAt(lookup.select(InjectionPoint.class).get())));
      }
    }
  }
}
