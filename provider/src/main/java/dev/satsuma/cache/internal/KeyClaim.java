package dev.satsuma.cache.internal;

/**
 * The three steps that end a caller's claim on a key. Only {@link ClaimScope} calls them, which
 * fixes their order. Each step does nothing the second time.
 */
public interface KeyClaim {
  /** Gives up the key and wakes the threads that wait for it. It runs no user code. */
  void release();

  /** Lets the asynchronous callers that waited for the key go on. It does not wait for them. */
  void resumeWaiters();

  /** Calls the listeners of what was committed, and throws what a synchronous listener threw. */
  void notifyListeners();
}
