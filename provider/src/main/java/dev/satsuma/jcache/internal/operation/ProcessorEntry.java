package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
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
  private final ExclusiveClaim<K, V> hold;
  private final K key;

  private Effect effect = Effect.NONE;

  /** The processor's own object, once it has read or set one. */
  private @Nullable V value;

  private @Nullable V loaded;

  /** Whether a removal must reach the writer although a value was set before it. */
  private boolean sourceMayHaveIt;

  ProcessorEntry(Pipeline<K, V> pipeline, ExclusiveClaim<K, V> hold, K key) {
    this.pipeline = pipeline;
    this.hold = hold;
    this.key = key;
    this.sourceMayHaveIt = hold.value() != null;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public boolean exists() {
    return effect == Effect.NONE ? hold.value() != null : value != null;
  }

  @Override
  public @Nullable V getValue() {
    if (effect == Effect.NONE) {
      LoaderAdapter<K, V> loader = pipeline.readThrough();
      loaded = hold.value() == null && loader != null ? loader.load(hold.key()) : null;
      value = pipeline.boundary().copyIfAny(loaded != null ? loaded : hold.value());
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
        hold.remove();
        hold.commit();
      }
      case READ -> {
        hold.touch();
        hold.commit();
      }
      case LOAD -> {
        pipeline.stageAnnounced(hold, loaded);
        hold.commit();
      }
      case SET, REMOVE -> {
        long start = recorder.start();
        var write = new Mutation<>(key, value, hold.key(), pipeline.boundary().copyToStore(value));
        pipeline.apply(hold, write, Lifetimes.BY_RULE, recorder, start);
      }
    }
  }
}
