package dev.satsuma.jcache;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;

/** A listener that notes each event, as in "CREATED k=v" and "UPDATED k=new was old". */
public class Events
    implements CacheEntryCreatedListener<Object, Object>,
        CacheEntryUpdatedListener<Object, Object>,
        CacheEntryRemovedListener<Object, Object>,
        CacheEntryExpiredListener<Object, Object>,
        Closeable {
  final Queue<String> heard = new ConcurrentLinkedQueue<>();
  final AtomicInteger closes = new AtomicInteger();

  /** Runs after an event is noted. */
  volatile Consumer<CacheEntryEvent<?, ?>> hook = event -> {};

  private final Factory<Events> factory = () -> this;

  <K, V> MutableCacheEntryListenerConfiguration<K, V> synchronous() {
    return new MutableCacheEntryListenerConfiguration<>(factory, null, true, true);
  }

  <K, V> MutableCacheEntryListenerConfiguration<K, V> asynchronous() {
    return new MutableCacheEntryListenerConfiguration<>(factory, null, true, false);
  }

  /** Returns the events since the last time. */
  @CanIgnoreReturnValue
  List<String> drain() {
    return drain(heard);
  }

  static List<String> drain(Queue<String> queue) {
    List<String> all = new ArrayList<>();
    for (String next; (next = queue.poll()) != null; ) {
      all.add(next);
    }
    return all;
  }

  private void note(Iterable<CacheEntryEvent<?, ?>> events) {
    for (CacheEntryEvent<?, ?> event : events) {
      String old = event.isOldValueAvailable() ? " was " + event.getOldValue() : "";
      heard.add(event.getEventType() + " " + event.getKey() + "=" + event.getValue() + old);
      hook.accept(event);
    }
  }

  @Override
  public void onCreated(Iterable<CacheEntryEvent<?, ?>> events) {
    note(events);
  }

  @Override
  public void onUpdated(Iterable<CacheEntryEvent<?, ?>> events) {
    note(events);
  }

  @Override
  public void onRemoved(Iterable<CacheEntryEvent<?, ?>> events) {
    note(events);
  }

  @Override
  public void onExpired(Iterable<CacheEntryEvent<?, ?>> events) {
    note(events);
  }

  @Override
  public void close() {
    closes.incrementAndGet();
  }
}
