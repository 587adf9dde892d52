package dev.satsuma.cdi.internal.run;

/**
 * A transaction, as the coordinator sees it. Its runs stay registered until it ends, and its
 * changes leave them alone, because it orders its own runs and changes itself.
 */
public final class Owner {
  private volatile boolean slow;

  /** Tells whether a caller has waited in vain for the commit, so that no other should. */
  boolean isSlow() {
    return slow;
  }

  void markSlow() {
    slow = true;
  }
}
