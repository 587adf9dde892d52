package dev.satsuma.jcache.internal.manager;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.WeakHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Predicate;
import javax.cache.CacheManager;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** One provider's managers, by class loader and URI. No user code runs under its lock. */
public final class ManagerRegistry {
  /** The root scope, which counts the owners of each closeable object across all managers. */
  final ResourceScope resources = new ResourceScope();

  private final ReentrantLock lock = new ReentrantLock();
  private final Map<ClassLoader, Map<URI, Manager>> open = new WeakHashMap<>();

  /** Returns the open manager of this URI and loader, opening one if there is none. */
  public CacheManager get(
      CachingProvider provider, URI uri, ClassLoader loader, @Nullable Properties properties) {
    Manager existing = change(loader, byUri -> byUri.get(uri));
    if (existing != null && !existing.isClosed()) {
      return existing;
    }
    Manager fresh = new Manager(provider, this, uri, loader, properties);
    Manager chosen =
        change(loader, byUri -> byUri.merge(uri, fresh, (old, it) -> old.isClosed() ? it : old));
    if (chosen == fresh) {
      // This comes after the manager is registered, as a declared cache's loader may ask the
      // provider for this very manager.
      fresh.openDeclared();
    }
    return requireNonNull(chosen);
  }

  void forget(Manager manager, ClassLoader loader) {
    change(loader, byUri -> byUri.remove(manager.getURI(), manager));
  }

  public void close(ClassLoader loader, Predicate<URI> which) {
    List<Manager> managers = requireNonNull(change(loader, byUri -> List.copyOf(byUri.values())));
    Failures.forEach(
        managers.stream().filter(manager -> which.test(manager.getURI())).toList(), Manager::close);
  }

  public void closeAll() {
    List<Manager> managers = new ArrayList<>();
    lock.lock();
    try {
      open.values().forEach(byUri -> managers.addAll(byUri.values()));
    } finally {
      lock.unlock();
    }
    Failures.forEach(managers, Manager::close);
  }

  @CanIgnoreReturnValue
  private <T> @Nullable T change(
      ClassLoader loader, Function<Map<URI, Manager>, @Nullable T> step) {
    lock.lock();
    try {
      Map<URI, Manager> byUri = open.computeIfAbsent(loader, unused -> new HashMap<>());
      T result = step.apply(byUri);
      if (byUri.isEmpty()) {
        open.remove(loader);
      }
      return result;
    } finally {
      lock.unlock();
    }
  }
}
