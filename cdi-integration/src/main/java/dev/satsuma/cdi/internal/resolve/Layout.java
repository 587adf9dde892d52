package dev.satsuma.cdi.internal.resolve;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.Settings;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.DeploymentException;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which manager each archive of an application uses. Outside an EAR there is one archive.
 *
 * <p>An archive uses the manager bean that it sees, or else the default manager for the settings
 * files that it sees. Archives that see the same share a manager. Shared code that sees neither
 * takes after the modules that use it, if they agree. Any other archive that would miss the
 * application's settings stops the deployment, for its caches would be unbounded.
 */
public final class Layout {
  private static final String TO_LIB = "into a jar in the EAR's lib directory";

  private final Archives archives;
  private final List<Archive> all;
  private final Map<Archive, Set<Bean<?>>> producers = new HashMap<>();
  private final Map<Archive, Set<String>> files = new HashMap<>();
  private final Map<Archive, Components> components = new LinkedHashMap<>();
  private final Map<Set<String>, DefaultManager> defaults = new LinkedHashMap<>();
  private final Map<Archive, ManagerSource> sources = new HashMap<>();

  /** Works out the layout, given the application's own default-qualified manager beans. */
  public Layout(Settings settings, Archives archives, Beans beans, Set<Bean<?>> managerBeans) {
    this.archives = archives;
    this.all = archives.all();
    for (Archive archive : all) {
      requireSameSettings(archive, settings);
      producers.put(archive, Beans.visibleTo(archive.loader, managerBeans.stream()));
      files.put(archive, all.size() == 1 ? Set.of() : archive.settingsFiles());
      defaults.computeIfAbsent(
          filesOf(archive), unused -> new DefaultManager(archive, archives, settings.provider()));
    }
    Map<Set<Bean<?>>, ManagerSource> produced = new HashMap<>();
    for (Archive archive : all) {
      Set<Bean<?>> candidates = ownOrAdopted(archive, this::producersOf, "CacheManager producers");
      DefaultManager own =
          requireNonNull(
              defaults.get(candidates.isEmpty() ? settingsFor(archive) : filesOf(archive)));
      ManagerSource source =
          candidates.isEmpty()
              ? own
              : produced.computeIfAbsent(candidates, key -> new ProducedManager(beans, key));
      sources.put(archive, source);
      components.put(archive, new Components(beans, archive.loader, source, own));
    }
  }

  private Set<Bean<?>> producersOf(Archive archive) {
    return requireNonNull(producers.get(archive));
  }

  private Set<String> filesOf(Archive archive) {
    return requireNonNull(files.get(archive));
  }

  private static void requireSameSettings(Archive archive, Settings settings) {
    if (!archive.isRoot() && !Settings.read(archive.loader).sameAs(settings)) {
      throw new DeploymentException(
          archive
              + " has satsuma.cdi settings of its own, but one extension serves the whole EAR;"
              + " move them from there "
              + TO_LIB);
    }
  }

  /** Returns what an archive sees itself or, if that is nothing, what the modules above it see. */
  private <T> Set<T> ownOrAdopted(Archive archive, Function<Archive, Set<T>> seen, String what) {
    if (!seen.apply(archive).isEmpty() || !archives.needsManager(archive)) {
      return seen.apply(archive);
    }
    List<Archive> above =
        all.stream()
            .filter(each -> archive.isSeenBy(each.loader) && !seen.apply(each).isEmpty())
            .toList();
    Set<Set<T>> distinct = above.stream().map(seen).collect(Collectors.toSet());
    if (distinct.size() > 1) {
      throw new DeploymentException(
          "%s uses caches, and cannot choose among the %s of %s; keep one, and move it %s"
              .formatted(archive, what, above, TO_LIB));
    }
    return distinct.isEmpty() ? Set.of() : distinct.iterator().next();
  }

  private Set<String> settingsFor(Archive archive) {
    Set<String> chosen = ownOrAdopted(archive, this::filesOf, "settings files");
    if (chosen.isEmpty() && archives.needsManager(archive)) {
      for (Archive other : all) {
        if (!filesOf(other).isEmpty()) {
          throw unseen(archive, filesOf(other));
        }
      }
    }
    return chosen;
  }

  private static DeploymentException unseen(Archive user, Set<String> settings) {
    return new DeploymentException(
        "%s uses caches but cannot see %s, so they would be unbounded; move the settings %s"
            .formatted(user, settings, TO_LIB));
  }

  /** Returns the components of the archive that holds a class. */
  public Components of(Class<?> type) {
    Components known = archives.of(type).map(components::get).orElse(null);
    return known != null ? known : seenBy(type.getClassLoader());
  }

  /** Returns the name of the archive that holds a class. */
  public String nameOf(Class<?> type) {
    return archives.of(type).orElse(archives.root).toString();
  }

  /** Returns the components of the most specific archive that a loader sees. */
  public Components seenBy(ClassLoader loader) {
    return requireNonNull(components.get(Archives.seenBy(loader, all)));
  }

  /** Splits classes into those that use one manager, in their order. */
  public Collection<List<Class<?>>> groupByManager(Collection<Class<?>> types) {
    return types.stream()
        .collect(
            Collectors.groupingBy(
                type -> of(type).managers, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  /** Returns the components that serve every injection point, unless the archives differ. */
  public Optional<Components> common() {
    List<Components> used =
        all.stream().filter(archives::needsManager).map(components::get).toList();
    Components first = used.isEmpty() ? seenBy(archives.root.loader) : used.get(0);
    return used.stream().allMatch(first::sharesManagerWith)
            && !(used.isEmpty() && defaults.size() > 1)
        ? Optional.of(first)
        : Optional.empty();
  }

  /**
   * Returns a class of each archive that needs a bean from us, given the application's own beans of
   * that type. Such an archive sees none of those, and no archive that does can see it, or the bean
   * would be ambiguous there.
   */
  public List<Class<?>> placesWithout(Set<Bean<?>> own, Class<?> inRoot) {
    List<Archive> places = new ArrayList<>();
    for (Archive archive : all) {
      boolean clashes =
          all.stream()
              .filter(each -> archive.isSeenBy(each.loader))
              .anyMatch(each -> !Beans.visibleTo(each.loader, own.stream()).isEmpty());
      if (!clashes && places.stream().noneMatch(place -> place.isSeenBy(archive.loader))) {
        places.add(archive);
      }
    }
    return places.stream()
        .<Class<?>>map(each -> each.member == null ? inRoot : distinctClassOf(each, each.member))
        .toList();
  }

  public List<Class<?>> classOfEachModule() {
    return all.stream().<Class<?>>flatMap(each -> Stream.ofNullable(each.member)).toList();
  }

  /** GlassFish finds a class's archive by its name, so this prefers one that no sibling has. */
  private Class<?> distinctClassOf(Archive module, Class<?> otherwise) {
    for (Class<?> type : module.classes) {
      if (all.stream()
          .map(each -> ClassLoaders.find(each.loader, type.getName()))
          .allMatch(found -> found == null || found == type)) {
        return type;
      }
    }
    return otherwise;
  }

  /** Stops the deployment if a class injects a manager that only the modules above it have. */
  public void requireInjectableManager(Class<?> injector) {
    Archive archive = archives.of(injector).orElse(null);
    if (archive != null
        && producersOf(archive).isEmpty()
        && sources.get(archive) instanceof ProducedManager) {
      throw new DeploymentException(
          "%s injects a CacheManager, and cannot see the WAR that produces it; move the producer %s"
              .formatted(injector.getName(), TO_LIB));
    }
  }

  /**
   * Stops the deployment if classes that can call each other mean different caches by one name. A
   * removal in one would leave the other's entries stale.
   */
  public void requireOneCache(String name, Set<Class<?>> users) {
    for (Class<?> one : users) {
      for (Class<?> other : users) {
        if (!of(one).sharesManagerWith(of(other))
            && ClassLoaders.sees(one.getClassLoader(), other)) {
          throw new DeploymentException(
              ("%s and %s both use the cache \"%s\", but have different managers; move the settings"
                      + " or the CacheManager producer of %1$s %s")
                  .formatted(nameOf(one), nameOf(other), name, TO_LIB));
        }
      }
    }
  }

  /**
   * Open Liberty reports nothing of a WAR without beans, not even its start. So settings there
   * cannot be told from none at all, and all that can be done is to say so.
   */
  public void warnIfSettingsMayBeHidden() {
    if (ClassLoaders.isInLibertyEar()
        && all.stream().allMatch(each -> each.settingsFiles().isEmpty())
        && all.stream()
            .anyMatch(
                each ->
                    archives.needsManager(each) && sources.get(each) instanceof DefaultManager)) {
      Log.LOGGER.log(
          Level.WARNING,
          "This EAR uses caches and no settings file was found, so they may be unbounded. Open"
              + " Liberty hides a WAR that has no bean; if the settings are in one, move them "
              + TO_LIB);
    }
  }

  /**
   * Opens the default manager of a module that is starting on this thread, so that bad settings
   * stop it. A module without beans shows itself only now, and its settings would go unread.
   */
  public void moduleStarted(ClassLoader loader) {
    if (loader == archives.root.loader && !archives.isModule(archives.root)) {
      return;
    }
    Archive module = Archives.seenBy(loader, all);
    Set<String> seen = new Archive(loader, null).settingsFiles();
    Set<String> known = all.size() == 1 ? module.settingsFiles() : filesOf(module);
    DefaultManager manager = defaults.get(filesOf(module));
    for (Archive user : all) {
      ManagerSource source = sources.get(user);
      if (archives.needsManager(user) && source instanceof DefaultManager) {
        if (known.isEmpty() && !seen.isEmpty() && user.isSeenBy(loader)) {
          throw unseen(user, seen);
        }
        if (source.equals(manager)) {
          source.get();
        }
      }
    }
  }

  /** Closes the default managers that we opened. */
  public void close() {
    defaults.values().forEach(DefaultManager::close);
  }
}
