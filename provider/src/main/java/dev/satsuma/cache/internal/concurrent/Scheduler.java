package dev.satsuma.cache.internal.concurrent;

import java.util.concurrent.Future;

/** Runs brief tasks after a delay. It keeps real time, whatever ticker a cache has. */
public interface Scheduler {
  Future<?> schedule(Runnable task, long nanos);
}
