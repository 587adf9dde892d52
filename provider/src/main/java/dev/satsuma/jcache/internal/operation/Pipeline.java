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

  /** Returns whether a write has no user code to run, and so need not claim its key. */
  boolean isPlain() {
    return hasPlainLifetimes && !writer.exists() && !listeners.isListening();
  }

  /** Makes a change under a claim. Listeners hear of it when the caller closes the claim. */
  void apply(
      ExclusiveClaim<K, V> claim,
      Mutation<K, V> write,
      long lifetime,
      StatsRecorder recorder,
      long start) {
    // This comes first: if the weigher threw after the writer, cache and source would differ.
    boolean changes = stage(claim, write.storedValue(), lifetime);
    writer.write(write);
    // Asked only now, as a listener may have been registered while the writer ran.
    boolean heard = changes && listeners.isListening();
    if (heard) {
      announce(claim, write.storedValue());
    }
    claim.commit();
    write.record(recorder, start, changes ? 1 : 0);
    if (changes && !heard) {
      store.committedUnheard(claim.key(), claim.value(), write.storedValue());
    }
  }

  /**
   * Stages a value or a removal with its event, for whoever listens by the time it is committed.
   */
  @CanIgnoreReturnValue
  boolean stageAnnounced(ExclusiveClaim<K, V> claim, @Nullable V value) {
    boolean changes = stage(claim, value, Lifetimes.BY_RULE);
    if (changes) {
      announce(claim, value);
    }
    return changes;
  }

  /** Returns whether the cache will change, so that there is something to count and announce. */
  private boolean stage(ExclusiveClaim<K, V> claim, @Nullable V value, long lifetime) {
    if (value != null) {
      return claim.set(value, lifetime);
    }
    claim.remove();
    return claim.value() != null;
  }

  private void announce(ExclusiveClaim<K, V> claim, @Nullable V value) {
    K key = claim.key();
    V old = claim.value();
    claim.announce(() -> listeners.announce(key, old, value));
  }
}
