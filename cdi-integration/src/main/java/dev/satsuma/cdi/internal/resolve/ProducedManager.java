package dev.satsuma.cdi.internal.resolve;

import dev.satsuma.cdi.internal.Lazy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.inject.Singleton;
import java.util.Set;
import javax.cache.CacheManager;

/** The application's own {@code CacheManager} bean, which is left to its disposer. */
final class ProducedManager implements ManagerSource {
  private static final Set<Class<?>> LASTING_SCOPES =
      Set.of(ApplicationScoped.class, Singleton.class, Dependent.class);

  private final Lazy<Bean<?>> bean;
  private final Lazy<CacheManager> manager;

  ProducedManager(Beans beans, Set<Bean<?>> candidates) {
    this.bean = new Lazy<>(() -> beans.resolve(candidates));
    this.manager =
        new Lazy<>(() -> (CacheManager) beans.instance(bean.get(), CacheManager.class, end -> {}));
  }

  @Override
  public CacheManager get() {
    return manager.get();
  }

  @Override
  public boolean isLasting() {
    return LASTING_SCOPES.contains(bean.get().getScope());
  }

  /** The producer is not run yet: it may need what the application sets up at start. */
  @Override
  public void check() {
    bean.get();
  }
}
