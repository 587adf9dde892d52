package dev.satsuma.cdi.internal.resolve;

/** Who supplies the default-qualified {@code CacheManager} bean. */
public enum ManagerOwner {
  APPLICATION,
  EXTENSION
}
