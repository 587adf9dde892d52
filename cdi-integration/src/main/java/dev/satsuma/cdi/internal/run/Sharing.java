package dev.satsuma.cdi.internal.run;

/** Which runs of other calls a call may take its result from. */
public enum Sharing {
  NONE,

  /** For a caller that could not run the method later, if the run's transaction rolled back. */
  OUTSIDE_TRANSACTIONS,

  ALL
}
