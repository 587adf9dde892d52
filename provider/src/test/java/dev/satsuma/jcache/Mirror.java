package dev.satsuma.jcache;

import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import javax.cache.event.EventType;

/**
 * Rebuilds a cache from its events, and notes each event that does not follow from the one before.
 */
final class Mirror extends Events {
  final Map<Object, Object> entries = new ConcurrentHashMap<>();
  final Queue<String> faults = new ConcurrentLinkedQueue<>();
  final Map<EventType, LongAdder> counts = new EnumMap<>(EventType.class);

  Mirror() {
    Stream.of(EventType.values()).forEach(type -> counts.put(type, new LongAdder()));
    hook =
        event -> {
          heard.poll();
          EventType type = event.getEventType();
          counts.get(type).increment();
          Object old =
              type == EventType.CREATED || type == EventType.UPDATED
                  ? entries.put(event.getKey(), event.getValue())
                  : entries.remove(event.getKey());
          if (!Objects.equals(old, event.getOldValue())) {
            faults.add(event + " was " + event.getOldValue() + ", not " + old);
          }
        };
  }
}
