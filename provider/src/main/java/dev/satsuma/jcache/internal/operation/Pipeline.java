package dev.satsuma.jcache.internal.operation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.event.EventDispatcher;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a cache, and the order in which every change passes them. The caller has checked and
 * copied; here the change goes to the writer, the store, the counts and the listeners.
 *
 * @param loader the loader, whether or not reads go through it
 * @param hasPlainLifetimes whether lifetimes are fixed and not zero
 */
public record Pipeline<K, V>(
    Boundary<K, V> boundary,
    Store<K, V> store,
    @Nullable LoaderAdapter<K, V> loader,
    boolean readsThrough,
    WriterAdapter<K, V> writer,
    Statistics statistics,
    EventDispatcher<K, V> listeners,
    boolean hasPlainLifetimes) {

  /** Returns the loader if a miss should ask it. */
  @Nullable LoaderAdapter<K, V> readThrough() {
    return readsThrough ? loader : null;
  }

  /** Returns whether a write has no user code to run, and so need not hold its key. */
  boolean isPlain() {
    return hasPlainLifetimes && !writer.exists() && !listeners.isListening();
  }

  /** Makes a change under a hold. Listeners hear of it when the caller closes the hold. */
  void apply(
      ExclusiveClaim<K, V> hold,
      Mutation<K, V> write,
      long lifetime,
      StatsRecorder recorder,
      long start) {
    // This comes first: if the weigher threw after the writer, cache and source would differ.
    boolean changes = stage(hold, write.storedValue(), lifetime);
    writer.write(write);
    // Asked only now, as a listener may have been registered while the writer ran.
    boolean heard = changes && listeners.isListening();
    if (heard) {
      announce(hold, write.storedValue());
    }
    hold.commit();
    write.record(recorder, start, changes ? 1 : 0);
    if (changes && !heard) {
      store.committedUnheard(hold.key(), hold.value(), write.storedValue());
    }
  }

  /**
   * Stages a value or a removal with its event, for whoever listens by the time it is committed.
   */
  @CanIgnoreReturnValue
  boolean stageAnnounced(ExclusiveClaim<K, V> hold, @Nullable V value) {
    boolean changes = stage(hold, value, Lifetimes.BY_RULE);
    if (changes) {
      announce(hold, value);
    }
    return changes;
  }

  /** Returns whether the cache will change, so that there is something to count and announce. */
  private boolean stage(ExclusiveClaim<K, V> hold, @Nullable V value, long lifetime) {
    if (value != null) {
      return hold.set(value, lifetime);
    }
    hold.remove();
    return hold.value() != null;
  }

  private void announce(ExclusiveClaim<K, V> hold, @Nullable V value) {
    K key = hold.key();
    V old = hold.value();
    hold.announce(() -> listeners.announce(key, old, value));
  }
}
