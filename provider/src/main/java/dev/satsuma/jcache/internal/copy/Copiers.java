package dev.satsuma.jcache.internal.copy;

import dev.satsuma.jcache.Copier;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;

/** The built-in copiers. */
public final class Copiers {
  /** One copier a loader, so that its caches share the plans. */
  private static final Map<ClassLoader, Copier> BY_VALUE =
      Collections.synchronizedMap(new WeakHashMap<>());

  private Copiers() {}

  /** Returns the copier that copies nothing. */
  public static Copier byReference() {
    return ByReference.INSTANCE;
  }

  /**
   * Returns a copier whose results are those of serializing an object and reading it back through
   * {@code managerLoader}. It holds the loader weakly.
   */
  public static Copier byValue(ClassLoader managerLoader) {
    return BY_VALUE.computeIfAbsent(managerLoader, ValueCopier::new);
  }

  private enum ByReference implements Copier {
    INSTANCE;

    @Override
    public <T> T copy(T object) {
      return object;
    }
  }
}
