package dev.satsuma.jcache.internal.copy;

import dev.satsuma.jcache.Copier;

/** The built-in copiers. */
public final class Copiers {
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
    return new SerializingCopier(managerLoader);
  }

  private enum ByReference implements Copier {
    INSTANCE;

    @Override
    public <T> T copy(T object) {
      return object;
    }
  }
}
