package dev.satsuma.jcache.internal.operation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.jcache.internal.event.Listeners;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.Tally;
import dev.satsuma.jcache.internal.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a cache, and the order in which every change passes them. The caller has checked and
 * copied; here the change goes to the writer, the store, the counts and the listeners.
 *
 * @param source the loader, whether or not reads go through it
 * @param hasPlainLifetimes whether lifetimes are fixed and not zero
 */
public record Pipeline<K, V>(
    Boundary<K, V> boundary,
    Store<K, V> store,
    @Nullable Source<K, V> source,
    boolean readsThrough,
    Sink<K, V> sink,
    Statistics statistics,
    Listeners<K, V> listeners,
    boolean hasPlainLifetimes) {

  /** Returns the loader if a miss should ask it. */
  @Nullable Source<K, V> readThrough() {
    return readsThrough ? source : null;
  }

  /** Returns whether a write has no user code to run, and so need not hold its key. */
  boolean isPlain() {
    return hasPlainLifetimes && !sink.exists() && !listeners.isListening();
  }

  /** Makes a change under a hold. Listeners hear of it when the caller closes the hold. */
  void apply(Hold<K, V> hold, Write<K, V> write, long lifetime, Tally tally, long start) {
    // Staged first: were the weigher to throw after the writer, cache and source would differ.
    boolean changes = stage(hold, write.storedValue(), lifetime);
    sink.write(write);
    hold.commit();
    count(write.value() != null, changes ? 1 : 0, tally, start);
  }

  /** Stages a value or a removal with its event, and returns whether there is anything to tell. */
  @CanIgnoreReturnValue
  boolean stage(Hold<K, V> hold, @Nullable V value, long lifetime) {
    V old = hold.value();
    boolean changes = old != null;
    if (value == null) {
      hold.remove();
    } else {
      changes = hold.set(value, lifetime);
    }
    if (changes && listeners.isListening()) {
      K key = hold.key();
      hold.announce(() -> listeners.announce(key, old, value));
    }
    return changes;
  }

  static void count(boolean puts, int count, Tally tally, long start) {
    if (count > 0 && puts) {
      tally.put(start, count);
    } else if (count > 0) {
      tally.removed(start, count);
    }
  }
}
