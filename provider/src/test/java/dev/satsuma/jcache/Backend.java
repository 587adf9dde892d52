package dev.satsuma.jcache;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.testing.Parking;
import java.io.Closeable;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/** A system of record that notes its calls, as in "load k", "write k=v" and "deleteAll [a, b]". */
final class Backend implements CacheLoader<String, Object>, CacheWriter<String, Object>, Closeable {
  final Map<String, Object> data = new ConcurrentHashMap<>();
  final Queue<String> calls = new ConcurrentLinkedQueue<>();
  final AtomicInteger closes = new AtomicInteger();

  /** Runs after a load has read the data, and before a write changes it. */
  volatile Consumer<String> hook = call -> {};

  /** Runs the action in the next call only. */
  void once(Runnable action) {
    AtomicBoolean first = new AtomicBoolean(true);
    hook =
        call -> {
          if (first.getAndSet(false)) {
            action.run();
          }
        };
  }

  Parking parkNext() {
    Parking parking = new Parking();
    once(parking::park);
    return parking;
  }

  void failWith(RuntimeException failure) {
    hook =
        call -> {
          throw failure;
        };
  }

  /** Returns the calls since the last time. */
  @CanIgnoreReturnValue
  List<String> drain() {
    return Events.drain(calls);
  }

  private void note(String call) {
    calls.add(call);
    hook.accept(call);
  }

  @Override
  public Object load(String key) {
    Object value = data.get(key);
    note("load " + key);
    return value;
  }

  @Override
  public Map<String, Object> loadAll(Iterable<? extends String> keys) {
    Set<String> sorted = new TreeSet<>();
    keys.forEach(sorted::add);
    Map<String, Object> found = new HashMap<>(data);
    found.keySet().retainAll(sorted);
    note("loadAll " + sorted);
    return Map.copyOf(found);
  }

  @Override
  public void write(Cache.Entry<? extends String, ?> entry) {
    note("write " + entry.getKey() + "=" + entry.getValue());
    data.put(entry.getKey(), entry.getValue());
  }

  @Override
  public void writeAll(Collection<Cache.Entry<? extends String, ?>> entries) {
    Map<String, Object> sorted = new TreeMap<>();
    entries.forEach(entry -> sorted.put(entry.getKey(), entry.getValue()));
    note("writeAll " + sorted);
    data.putAll(sorted);
  }

  @Override
  public void delete(Object key) {
    note("delete " + key);
    data.remove(key);
  }

  @Override
  public void deleteAll(Collection<?> keys) {
    note("deleteAll " + new TreeSet<Object>(keys));
    keys.forEach(data::remove);
  }

  @Override
  public void close() {
    closes.incrementAndGet();
  }
}
