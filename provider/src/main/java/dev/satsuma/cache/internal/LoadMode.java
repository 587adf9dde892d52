package dev.satsuma.cache.internal;

/** Which keys a load is for, and what its caller gets if it fails. */
public enum LoadMode {
  /** A read: absent keys are loaded, and a stale value may stand in for a load that fails. */
  READ,

  /** Absent keys are loaded, and a failure is always reported. */
  ABSENT,

  /** Every key is loaded, overruling any earlier load, and a failure is always reported. */
  REPLACE
}
