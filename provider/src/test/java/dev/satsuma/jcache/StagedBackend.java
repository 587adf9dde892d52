package dev.satsuma.jcache;

import java.io.Closeable;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** A loader whose stages the test completes. It has only the single form. */
class StagedBackend implements AsyncCacheLoader<String, Object>, Closeable {
  final Map<String, CompletableFuture<Object>> stages = new ConcurrentHashMap<>();
  final AtomicInteger calls = new AtomicInteger();
  final AtomicInteger closes = new AtomicInteger();

  @Override
  public CompletionStage<Object> loadAsync(String key) {
    CompletableFuture<Object> stage = new CompletableFuture<>();
    calls.incrementAndGet();
    stages.put(key, stage);
    return stage;
  }

  @Override
  public void close() {
    closes.incrementAndGet();
  }
}
