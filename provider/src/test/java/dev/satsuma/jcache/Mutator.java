package dev.satsuma.jcache;

import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorResult;

/** Every way to change the key "k", whose value, if it has one, is "old". */
enum Mutator {
  PUT,
  PUT_WITH_LIFETIME,
  GET_AND_PUT,
  PUT_ALL,
  INVOKE_SET,
  INVOKE_ALL_SET,
  PUT_IF_ABSENT,
  COMPUTE_IF_ABSENT,
  REPLACE,
  REPLACE_IF_EQUAL,
  GET_AND_REPLACE,
  REMOVE,
  REMOVE_IF_EQUAL,
  GET_AND_REMOVE,
  REMOVE_KEYS,
  REMOVE_ALL,
  INVOKE_REMOVE,
  ITERATOR_REMOVE,
  CLEAR;

  boolean stores() {
    return compareTo(REMOVE) < 0;
  }

  boolean actsOn(boolean present) {
    return switch (this) {
      case PUT_IF_ABSENT, COMPUTE_IF_ABSENT -> !present;
      case REPLACE, REPLACE_IF_EQUAL, GET_AND_REPLACE, REMOVE_IF_EQUAL, ITERATOR_REMOVE -> present;
      default -> true;
    };
  }

  /** Returns what the cache holds after {@code apply(cache, "new")}. */
  Map<String, Object> result() {
    return stores() ? Map.of("k", "new") : Map.of();
  }

  static Stream<Mutator> all() {
    return Stream.of(values());
  }

  void apply(SatsumaCache<String, Object> cache, Object value) {
    EntryProcessor<String, Object, Object> processor =
        (entry, arguments) -> {
          if (stores()) {
            entry.setValue(value);
          } else {
            entry.remove();
          }
          return null;
        };
    switch (this) {
      case PUT -> cache.put("k", value);
      case PUT_WITH_LIFETIME -> cache.put("k", value, Duration.ofSeconds(10));
      case GET_AND_PUT -> cache.getAndPut("k", value);
      case PUT_ALL -> cache.putAll(Map.of("k", value));
      case INVOKE_SET, INVOKE_REMOVE -> cache.invoke("k", processor);
      case INVOKE_ALL_SET ->
          cache.invokeAll(Set.of("k"), processor).values().forEach(EntryProcessorResult::get);
      case PUT_IF_ABSENT -> cache.putIfAbsent("k", value);
      case COMPUTE_IF_ABSENT -> cache.computeIfAbsent("k", key -> value);
      case REPLACE -> cache.replace("k", value);
      case REPLACE_IF_EQUAL -> cache.replace("k", "old", value);
      case GET_AND_REPLACE -> cache.getAndReplace("k", value);
      case REMOVE -> cache.remove("k");
      case REMOVE_IF_EQUAL -> cache.remove("k", "old");
      case GET_AND_REMOVE -> cache.getAndRemove("k");
      case REMOVE_KEYS -> cache.removeAll(Set.of("k"));
      case REMOVE_ALL -> cache.removeAll();
      case ITERATOR_REMOVE -> {
        Iterator<Cache.Entry<String, Object>> entries = cache.iterator();
        entries.next();
        entries.remove();
      }
      case CLEAR -> cache.clear();
    }
  }
}
