package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.jcache.internal.Unwrapping;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import javax.cache.processor.MutableEntry;
import org.jspecify.annotations.Nullable;

/** What a processor works on. It keeps the net effect of the processor's calls until the end. */
final class ProcessorEntry<K, V> implements MutableEntry<K, V> {
  private enum Effect {
    NONE,
    READ,
    LOAD,
    SET,
    REMOVE,
    /** A value was set and removed again, and neither cache nor source is known to have one. */
    UNDONE
  }

  private final Pipeline<K, V> pipeline;
  private final ExclusiveClaim<K, V> claim;
  private final K key;

  private Effect effect = Effect.NONE;

  /** The processor's own object, once it has read or set one. */
  private @Nullable V value;

  private @Nullable V loaded;

  /** Whether a removal must reach the writer although a value was set before it. */
  private boolean sourceMayHaveIt;

  ProcessorEntry(Pipeline<K, V> pipeline, ExclusiveClaim<K, V> claim, K key) {
    this.pipeline = pipeline;
    this.claim = claim;
    this.key = key;
    this.sourceMayHaveIt = claim.value() != null;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public boolean exists() {
    return effect == Effect.NONE ? claim.value() != null : value != null;
  }

  @Override
  public @Nullable V getValue() {
    if (effect == Effect.NONE) {
      V found = claim.value();
      LoaderAdapter<K, V> loader = pipeline.readThrough();
      if (found == null && loader != null) {
        LoadResult<V> result = pipeline.store().loadClaimed(claim, loader.single());
        found = result.value();
        // A stale value is only shown to the processor; storing it would make it fresh again.
        loaded = result.stale() ? null : found;
      }
      value = pipeline.boundary().copyIfAny(found);
      effect = loaded != null ? Effect.LOAD : Effect.READ;
      sourceMayHaveIt = value != null;
    }
    return value;
  }

  @Override
  public void setValue(V newValue) {
    value = pipeline.boundary().checkValue(newValue);
    effect = Effect.SET;
  }

  @Override
  public void remove() {
    value = null;
    sourceMayHaveIt |= effect != Effect.SET;
    effect = sourceMayHaveIt ? Effect.REMOVE : Effect.UNDONE;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this, "An entry");
  }

  void commit(StatsRecorder recorder) {
    switch (effect) {
      case NONE -> {}
      case UNDONE -> {
        // Like any removal, it discards a load in progress.
        claim.remove();
        claim.commit();
      }
      case READ -> {
        claim.touch();
        claim.commit();
      }
      case LOAD -> {
        pipeline.stageAnnounced(claim, loaded);
        claim.markLoaded();
        claim.commit();
      }
      case SET, REMOVE -> {
        long start = recorder.start();
        var write = new Mutation<>(key, value, claim.key(), pipeline.boundary().copyToStore(value));
        pipeline.apply(claim, write, Lifetimes.BY_RULE, recorder, start);
      }
    }
  }
}
