package dev.satsuma.cache.internal.load;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.claim.WriteWatch;
import dev.satsuma.cache.internal.concurrent.Timeout;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The loads that one call of a loader serves. Closing it ends their {@link ClaimScope}. */
final class LoadBatch<K, V> implements AutoCloseable {
  private final LoadContext<K, V> context;
  private final ClaimScope<KeyLoad<K, V>> scope = new ClaimScope<>();
  private final List<KeyLoad<K, V>> members = new ArrayList<>();
  private List<KeyLoad<K, V>> running = List.of();
  private @Nullable WriteWatch watch;

  LoadBatch(LoadContext<K, V> context) {
    this.context = context;
  }

  void add(KeyLoad<K, V> load) {
    scope.add(load);
    members.add(load);
  }

  /** Starts the loads that no one else has, and returns whether there are any. */
  boolean start() {
    List<KeyLoad<K, V>> started = new ArrayList<>(members.size());
    for (KeyLoad<K, V> load : members) {
      if (load.tryStart()) {
        started.add(load);
      }
    }
    running = started;
    return !started.isEmpty();
  }

  List<KeyLoad<K, V>> running() {
    return running;
  }

  /** Returns the keys to load. */
  Set<K> keys() {
    Set<K> keys = context.references().newKeySet();
    running.forEach(load -> keys.add(load.key()));
    return keys;
  }

  /** Begins to note writes, so that {@link #completeAll} can store entries of other keys. */
  void watchForExtras() {
    if (context.storesExtras()) {
      watch = context.watches().open();
    }
  }

  /** Commits a bulk load's result, passing over any null in it. */
  void completeAll(@Nullable Map<K, V> result) {
    Map<K, V> loaded = context.references().newMap();
    if (result != null) {
      result.forEach(
          (key, value) -> {
            if (key != null && value != null) {
              loaded.put(key, value);
            }
          });
    }
    for (KeyLoad<K, V> load : running) {
      V value = loaded.remove(load.key());
      if (value == null) {
        load.omit();
      } else {
        load.complete(value);
      }
    }
    WriteWatch writes = watch;
    if (writes != null) {
      loaded.forEach((key, value) -> storeExtra(key, value, writes));
    }
  }

  private void storeExtra(K key, V value, WriteWatch writes) {
    int hash = context.references().hash(key);
    if (writes.wasWritten(hash)) {
      return;
    }
    KeyLoad<K, V> load = new KeyLoad<>(context, key, LoadMode.REPLACE, Timeout.NONE);
    add(load);
    // The claim catches the writes from now on, and the watch has caught those until now.
    if (load.tryClaimIdle() && !writes.wasWritten(hash) && !writes.wasInvalidated(key, value)) {
      load.complete(value);
    }
    load.release();
  }

  /**
   * Fails the loads that are still running.
   *
   * @return false if none was, so that no load has the failure to report
   */
  @CanIgnoreReturnValue
  boolean fail(Throwable failure) {
    boolean any = running.stream().anyMatch(KeyLoad::isRunning);
    running.forEach(load -> load.fail(failure));
    return any;
  }

  boolean hasAnnounced() {
    return members.stream().anyMatch(KeyLoad::hasAnnounced);
  }

  /** Releases every key and lets the waiters go on, but calls no listener yet. */
  void releaseAll() {
    WriteWatch writes = watch;
    watch = null;
    try {
      scope.releaseAll();
    } finally {
      if (writes != null) {
        context.watches().close(writes);
      }
    }
  }

  /** Closes the batch on a thread that must not call listeners. Nothing has been announced. */
  void closeWithoutBlocking() {
    try {
      releaseAll();
    } finally {
      members.forEach(KeyLoad::notifyListenersLater);
    }
  }

  @Override
  public void close() {
    try (scope) {
      releaseAll();
    }
  }
}
