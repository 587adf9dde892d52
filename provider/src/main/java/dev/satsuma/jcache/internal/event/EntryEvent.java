package dev.satsuma.jcache.internal.event;

import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.Unwrapping;
import javax.cache.Cache;
import javax.cache.event.CacheEntryEvent;
import org.jspecify.annotations.Nullable;

/** One listener's view of a change. It copies only the parts that the listener asks for. */
@SuppressWarnings("serial") // Like its source, it is tied to this process.
final class EntryEvent<K, V> extends CacheEntryEvent<K, V> {
  private final Change<K, V> change;
  private final Copier copier;
  private volatile @Nullable K key;
  private volatile @Nullable V value;
  private volatile @Nullable V oldValue;

  EntryEvent(Cache<K, V> source, Change<K, V> change, Copier copier) {
    super(source, change.type());
    this.change = change;
    this.copier = copier;
  }

  @Override
  public K getKey() {
    if (key == null) {
      key = copier.copy(change.key());
    }
    return key;
  }

  @Override
  public V getValue() {
    if (value == null) {
      value = copier.copy(change.value());
    }
    return value;
  }

  @Override
  public @Nullable V getOldValue() {
    V stored = change.oldValue();
    if (oldValue == null && stored != null) {
      oldValue = stored == change.value() ? getValue() : copier.copy(stored);
    }
    return oldValue;
  }

  @Override
  public boolean isOldValueAvailable() {
    return change.oldValue() != null;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this, "An event");
  }

  @Override
  public String toString() {
    return change.type() + " " + change.key();
  }
}
