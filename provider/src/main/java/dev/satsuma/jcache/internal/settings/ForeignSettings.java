package dev.satsuma.jcache.internal.settings;

import dev.satsuma.cache.internal.spec.Spec;
import java.util.Map;
import java.util.Set;

/** Another provider's file, as two layers beneath Satsuma's own templates and declarations. */
interface ForeignSettings {
  /** Returns what the log calls the source. */
  String source();

  /** Returns the caches that exist from the start. */
  Set<String> names();

  /** Returns whether {@code getCache} finds a cache of this name. */
  boolean declares(String name);

  /** Refuses a name if the file allows only the caches that it names. */
  default void checkMayCreate(String name) {}

  /** Returns what the cache gets from the file's defaults, without being named. */
  Spec inherited(String name);

  /** Returns what the file says of this cache by name. */
  Spec own(String name);

  /** Returns whether a declared cache stores by value if no setting says. */
  default boolean copiesByDefault(String name) {
    return false;
  }

  /**
   * The settings of a file that can be read whole at the start.
   *
   * @param names the caches that exist from the start
   * @param onDemand the caches that {@code getCache} makes when it is asked for them
   * @param beneath what lies beneath each cache in {@code byName}
   */
  record Fixed(
      String source,
      Set<String> names,
      Set<String> onDemand,
      Map<String, Spec> beneath,
      Spec forOthers,
      Map<String, Spec> byName)
      implements ForeignSettings {
    static final Fixed NONE = new Fixed("", Set.of(), Set.of(), Map.of(), Spec.EMPTY, Map.of());

    @Override
    public boolean declares(String name) {
      return names.contains(name) || onDemand.contains(name);
    }

    @Override
    public Spec inherited(String name) {
      return beneath.getOrDefault(name, forOthers);
    }

    @Override
    public Spec own(String name) {
      return byName.getOrDefault(name, Spec.EMPTY);
    }
  }
}
