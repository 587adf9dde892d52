package dev.satsuma.jcache;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import javax.cache.CacheException;
import javax.cache.expiry.EternalExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriterException;

/**
 * What the standard says a cache does, for one thread, in whole seconds. It shares no code with the
 * provider.
 */
final class Model {
  private static final long NEVER = Long.MAX_VALUE;

  /** A pinned deadline was given by a put, and reads do not move it. */
  private record Held(Object value, long deadline, boolean pinned) {}

  final Map<String, Object> source = new HashMap<>();
  final List<String> calls = new ArrayList<>();
  final List<String> events = new ArrayList<>();
  long hits;
  long misses;
  long puts;
  long removals;

  /** Whether the loader and writer throw. */
  boolean failing;

  private final Map<String, Held> entries = new TreeMap<>();
  private final ExpiryPolicy policy;
  private final boolean readThrough;
  private final boolean writeThrough;
  private long now;

  Model(ExpiryPolicy policy, boolean readThrough, boolean writeThrough) {
    this.policy = policy;
    this.readThrough = readThrough;
    this.writeThrough = writeThrough;
  }

  void advance(long seconds) {
    now += seconds;
    for (String key : keys()) {
      if (entries.get(key).deadline <= now) {
        Object value = entries.remove(key).value;
        events.add("EXPIRED " + key + "=" + value + " was " + value);
      }
    }
  }

  Set<String> keys() {
    return new TreeSet<>(entries.keySet());
  }

  Object peek(String key) {
    return entries.containsKey(key) ? entries.get(key).value : null;
  }

  /** Counts a hit or a miss. */
  @CanIgnoreReturnValue
  Object look(String key) {
    hits += peek(key) != null ? 1 : 0;
    misses += peek(key) == null ? 1 : 0;
    return peek(key);
  }

  void touch(String key) {
    Held held = entries.get(key);
    if (held != null && !held.pinned) {
      entries.put(
          key, new Held(held.value, deadline(policy.getExpiryForAccess(), held.deadline), false));
    }
  }

  Object get(String key) {
    Object value = look(key);
    touch(key);
    if (value == null && (value = fetch(key)) != null) {
      store(key, value, null);
    }
    return value;
  }

  Map<String, Object> getAll(Set<String> keys) {
    Map<String, Object> found = new HashMap<>();
    for (String key : keys) {
      if (look(key) != null) {
        found.put(key, peek(key));
        touch(key);
      }
    }
    if (readThrough) {
      found.putAll(loadAll(keys, false));
    }
    return found;
  }

  Object fetch(String key) {
    if (readThrough) {
      call("load " + key, new CacheLoaderException());
    }
    return readThrough ? source.get(key) : null;
  }

  @CanIgnoreReturnValue
  Map<String, Object> loadAll(Set<String> keys, boolean replace) {
    Set<String> wanted = new TreeSet<>(keys);
    wanted.removeIf(key -> !replace && peek(key) != null);
    if (!wanted.isEmpty()) {
      call("loadAll " + wanted, new CacheLoaderException());
    }
    Map<String, Object> loaded = new HashMap<>(source);
    loaded.keySet().retainAll(wanted);
    loaded.forEach((key, value) -> store(key, value, null));
    return loaded;
  }

  /** Puts or, with null, removes. */
  void write(String key, Object value, Long lifetime) {
    if (writeThrough) {
      call(
          value == null ? "delete " + key : "write " + key + "=" + value,
          new CacheWriterException());
    }
    change(key, value, lifetime);
  }

  void writeAll(Set<String> keys, Object value) {
    Map<String, Object> sorted = new TreeMap<>();
    keys.forEach(key -> sorted.put(key, value));
    if (writeThrough && !keys.isEmpty()) {
      call(
          value == null ? "deleteAll " + sorted.keySet() : "writeAll " + sorted,
          new CacheWriterException());
    }
    keys.forEach(key -> change(key, value, null));
  }

  void clear() {
    entries.clear();
  }

  private void call(String call, CacheException failure) {
    calls.add(call);
    if (failing) {
      throw failure;
    }
  }

  private void change(String key, Object value, Long lifetime) {
    if (writeThrough) {
      source.compute(key, (same, old) -> value);
    }
    if (value != null) {
      puts += store(key, value, lifetime) ? 1 : 0;
    } else if (peek(key) != null) {
      Object old = entries.remove(key).value;
      events.add("REMOVED " + key + "=" + old + " was " + old);
      removals++;
    }
  }

  /** Returns whether an entry came to be or changed. */
  @CanIgnoreReturnValue
  boolean store(String key, Object value, Long lifetime) {
    Held old = entries.get(key);
    Held held;
    if (lifetime != null) {
      held = new Held(value, now + lifetime, true);
    } else if (old == null || policy instanceof EternalExpiryPolicy) {
      held = new Held(value, deadline(policy.getExpiryForCreation(), NEVER), false);
    } else {
      var update = policy.getExpiryForUpdate();
      held = new Held(value, deadline(update, old.deadline), update == null && old.pinned);
    }
    if (old == null && held.deadline <= now) {
      return false;
    }
    entries.put(key, held);
    events.add(
        old == null
            ? "CREATED " + key + "=" + value
            : "UPDATED " + key + "=" + value + " was " + old.value);
    return true;
  }

  private long deadline(javax.cache.expiry.Duration lifetime, long otherwise) {
    if (lifetime == null) {
      return otherwise;
    }
    return lifetime.isEternal()
        ? NEVER
        : now + lifetime.getTimeUnit().toSeconds(lifetime.getDurationAmount());
  }
}
