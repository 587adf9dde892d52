package dev.satsuma.spring;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Knows which thread runs the method for each key of a cache, and which threads wait for one. The
 * cache cannot see a wait on a future, so it is here that a wait without end is avoided.
 */
final class RunningMethods {
  private record Wait(RunningMethods cache, Object key) {}

  /** For all caches, as a cycle can pass through several. */
  private static final Map<Thread, Wait> WAITS = new ConcurrentHashMap<>();

  private final Map<Object, Thread> runners = new ConcurrentHashMap<>();

  @Nullable Object run(Object key, Callable<?> method) throws Exception {
    runners.put(key, Thread.currentThread());
    try {
      return method.call();
    } finally {
      runners.remove(key, Thread.currentThread());
    }
  }

  /** Waits for an event, or returns false at once if the key's method waits for this thread. */
  boolean await(Object key, CompletableFuture<?> event)
      throws ExecutionException, InterruptedException {
    WAITS.put(Thread.currentThread(), new Wait(this, key));
    try {
      if (waitsForItself(Thread.currentThread())) {
        return false;
      }
      event.get();
      return true;
    } finally {
      WAITS.remove(Thread.currentThread());
    }
  }

  private static boolean waitsForItself(Thread start) {
    Set<Thread> seen = new HashSet<>();
    Thread thread = start;
    while (thread != null && seen.add(thread)) {
      Wait wait = WAITS.get(thread);
      thread = wait == null ? null : wait.cache.runners.get(wait.key);
    }
    return start.equals(thread);
  }
}
