package dev.satsuma.cdi.internal;

/** The module's one logger, under a name that users can rely on. */
public final class Log {
  public static final System.Logger LOGGER = System.getLogger("dev.satsuma.cdi");

  private Log() {}
}
