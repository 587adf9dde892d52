package dev.satsuma.cdi.internal.resolve;

import dev.satsuma.cdi.internal.ClassLoaders;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The archives of one application, learnt from the classes that its container discovers. */
public final class Archives {
  final Archive root;

  /** Empty for the loaders of the server, and of a WAR that has its own copy of this jar. */
  private final Map<ClassLoader, Optional<Archive>> byLoader = new ConcurrentHashMap<>();

  /** One class of each loader that sees this jar. */
  private final Map<ClassLoader, Class<?>> samples = new ConcurrentHashMap<>();

  private final Set<Archive> users = ConcurrentHashMap.newKeySet();

  /** A WAR that bundles this jar sees the EAR's shared classes, but cannot intercept them. */
  private final boolean bundledInModule = ClassLoaders.isInPartOfDeployment();

  public Archives(ClassLoader applicationLoader) {
    root = new Archive(applicationLoader, null);
  }

  public ClassLoader applicationLoader() {
    return root.loader;
  }

  /** Notes a class, and tells whether it is in reach of this copy of the extension. */
  public boolean note(Class<?> type) {
    Optional<Archive> archive = of(type);
    archive.filter(each -> !each.isRoot()).ifPresent(module -> module.classes.add(type));
    return archive.isPresent();
  }

  /** Notes a class that needs a manager. */
  public void noteUser(Class<?> type) {
    of(type).ifPresent(users::add);
  }

  Optional<Archive> of(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    if (loader == null) {
      return Optional.of(root);
    }
    Optional<Archive> known = byLoader.get(loader);
    if (known != null) {
      return known;
    }
    // Not in computeIfAbsent: this loads classes, and so takes the loaders' locks.
    boolean inReach = ClassLoaders.seesThisJar(loader);
    if (inReach) {
      samples.put(loader, type);
    }
    Archive module = inReach ? new Archive(loader, type) : null;
    Archive archive =
        (inReach || !bundledInModule) && ClassLoaders.sees(root.loader, type) ? root : module;
    return byLoader.computeIfAbsent(loader, unused -> Optional.ofNullable(archive));
  }

  /** Tells whether an archive is a module of an EAR, as the root is if a WAR bundles this jar. */
  boolean isModule(Archive archive) {
    return !archive.isRoot() || bundledInModule;
  }

  boolean needsManager(Archive archive) {
    return users.contains(archive);
  }

  /** Returns the root and then the modules, each after those that it sees. */
  List<Archive> all() {
    Set<Archive> all = ConcurrentHashMap.newKeySet();
    all.add(root);
    byLoader.values().forEach(archive -> archive.ifPresent(all::add));
    return all.stream()
        .sorted(
            Comparator.comparingLong(
                    (Archive one) -> all.stream().filter(each -> each.isSeenBy(one.loader)).count())
                .thenComparing(Archive::toString))
        .toList();
  }

  /**
   * Returns the most specific archive that a loader sees, from a list in the order of {@link #all}.
   */
  static Archive seenBy(ClassLoader loader, List<Archive> all) {
    Archive found = all.get(0);
    for (Archive each : all) {
      if (each.isSeenBy(loader)) {
        found = each;
      }
    }
    return found;
  }

  /**
   * Returns the context class loader of an archive's threads, by which a provider knows its default
   * manager. Open Liberty wraps a module's loader, and shows the wrapper only on those threads.
   */
  ClassLoader contextLoaderOf(Archive archive) {
    ClassLoader current = ClassLoaders.context();
    return isModule(archive)
            && ClassLoaders.seesThisJar(current)
            && seenBy(current, all()).equals(archive)
        ? current
        : archive.loader;
  }

  private boolean isBelowRoot(ClassLoader loader) {
    for (ClassLoader each = loader; each != null; each = each.getParent()) {
      if (each == root.loader) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether a loader is this application's, where several share this jar. */
  public boolean includes(ClassLoader loader) {
    List<Class<?>> distinctive =
        samples.values().stream()
            .filter(type -> !ClassLoaders.sees(ClassLoaders.own(), type))
            .toList();
    return loader == ClassLoaders.own()
        || isBelowRoot(loader)
        || distinctive.isEmpty()
        || distinctive.stream().anyMatch(type -> ClassLoaders.sees(loader, type));
  }
}
