package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import java.util.List;
import java.util.Map;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorException;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/** Runs entry processors: once, on the caller's thread, holding one key. */
final class ProcessorOperations<K, V> {
  private final Pipeline<K, V> pipeline;

  ProcessorOperations(Pipeline<K, V> pipeline) {
    this.pipeline = pipeline;
  }

  <T> @Nullable T invoke(K key, EntryProcessor<K, V, T> processor, Object[] arguments) {
    StatsRecorder recorder = pipeline.statistics().recorder();
    long start = recorder.startGet();
    try (ExclusiveClaim<K, V> claim =
        pipeline.store().claimToCompute(pipeline.boundary().copy(key))) {
      recorder.recordGet(start, claim.value() != null);
      try {
        ProcessorEntry<K, V> entry = new ProcessorEntry<>(pipeline, claim, key);
        T result = processor.process(entry, arguments);
        entry.commit(recorder);
        return result;
      } catch (Exception e) {
        throw wrap(e);
      }
    }
  }

  <T> Map<K, EntryProcessorResult<T>> invokeAll(
      List<K> keys, EntryProcessor<K, V, T> processor, Object[] arguments) {
    Map<K, EntryProcessorResult<T>> results = pipeline.boundary().newMap();
    for (K key : keys) {
      try {
        pipeline.boundary().checkOpen();
        T result = invoke(key, processor, arguments);
        if (result != null) {
          results.put(key, () -> result);
        }
      } catch (RuntimeException e) {
        EntryProcessorException failure = wrap(e);
        results.put(
            key,
            () -> {
              throw failure;
            });
      }
    }
    return results;
  }

  private static EntryProcessorException wrap(Exception failure) {
    return failure instanceof EntryProcessorException e ? e : new EntryProcessorException(failure);
  }
}
