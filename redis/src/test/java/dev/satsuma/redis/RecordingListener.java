package dev.satsuma.redis;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;

/** A listener that writes down what it hears. */
final class RecordingListener
    implements CacheEntryCreatedListener<Object, Object>,
        CacheEntryUpdatedListener<Object, Object>,
        CacheEntryRemovedListener<Object, Object> {
  final List<String> events = new CopyOnWriteArrayList<>();

  <K, V> MutableCacheEntryListenerConfiguration<K, V> listenTo(Cache<K, V> cache) {
    var configuration =
        new MutableCacheEntryListenerConfiguration<K, V>(() -> this, null, true, true);
    cache.registerCacheEntryListener(configuration);
    return configuration;
  }

  @Override
  public void onCreated(Iterable<CacheEntryEvent<?, ?>> batch) {
    for (CacheEntryEvent<?, ?> event : batch) {
      events.add(
          event.getEventType()
              + " "
              + event.getKey()
              + " "
              + event.getOldValue()
              + " "
              + event.getValue());
    }
  }

  @Override
  public void onUpdated(Iterable<CacheEntryEvent<?, ?>> batch) {
    onCreated(batch);
  }

  @Override
  public void onRemoved(Iterable<CacheEntryEvent<?, ?>> batch) {
    onCreated(batch);
  }
}
