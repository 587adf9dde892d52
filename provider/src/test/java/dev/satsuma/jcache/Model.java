package dev.satsuma.jcache;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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

  /** A stale value backs its source off, once that has failed, until the clock next moves. */
  private record Stale(Object value, long end, boolean paused) {}

  /** How the loader and the writer fail. */
  enum Failure {
    NONE,
    EXCEPTION,
    ERROR
  }

  final Map<String, Object> source = new HashMap<>();
  final List<String> calls = new ArrayList<>();
  final List<String> events = new ArrayList<>();
  long hits;
  long misses;
  long puts;
  long removals;
  long staleHits;

  Failure failure = Failure.NONE;

  /** The seconds of {@code staleIfError}. */
  long grace;

  /** Whether a listener answers the creation of "a" by putting its value under "echo". */
  boolean echoes;

  private final Map<String, Held> entries = new TreeMap<>();
  private final Map<String, Stale> stale = new HashMap<>();

  /** Keys just updated with a lifetime of zero. Such a value is never served, even as stale. */
  private final Set<String> bornExpired = new TreeSet<>();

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
        Held held = entries.remove(key);
        events.add("EXPIRED " + key + "=" + held.value + " was " + held.value);
        if (!bornExpired.remove(key)) {
          stale.put(key, new Stale(held.value, held.deadline + grace, false));
        }
      }
    }
    stale.values().removeIf(each -> each.end <= now);
    if (seconds > 0) {
      stale.replaceAll((key, each) -> new Stale(each.value, each.end, false));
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
    return get(key, readThrough);
  }

  /** Reads a key, and on a miss asks the source if {@code loads} is true. */
  Object get(String key, boolean loads) {
    Object value = look(key);
    touch(key);
    if (value == null && loads && (value = fetch(key)) != null && !isStale(key)) {
      store(key, value, null);
    }
    return value;
  }

  boolean readsThrough() {
    return readThrough;
  }

  boolean isStale(String key) {
    return stale.containsKey(key);
  }

  private boolean isPaused(String key) {
    return isStale(key) && stale.get(key).paused;
  }

  private void pause(String key) {
    stale.computeIfPresent(key, (same, each) -> new Stale(each.value, each.end, true));
  }

  private Object staleHit(String key) {
    staleHits++;
    return stale.get(key).value;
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
      Set<String> missing = new TreeSet<>(keys);
      missing.removeAll(found.keySet());
      try {
        found.putAll(
            loadAll(
                missing.stream().filter(key -> !isPaused(key)).collect(Collectors.toSet()), false));
      } catch (CacheLoaderException e) {

        if (!missing.stream().allMatch(this::isStale)) {
          throw e;
        }
      }
      missing.stream().filter(this::isStale).forEach(key -> found.put(key, staleHit(key)));
    }
    return found;
  }

  /** Returns the source's value or else the stale one, which then {@linkplain #isStale stays}. */
  Object fetch(String key) {
    try {
      if (!isPaused(key)) {
        call("load " + key, new CacheLoaderException());
        stale.remove(key);
        return source.get(key);
      }
    } catch (CacheLoaderException e) {
      if (!isStale(key)) {
        throw e;
      }
      pause(key);
    }
    return staleHit(key);
  }

  @CanIgnoreReturnValue
  Map<String, Object> loadAll(Set<String> keys, boolean replace) {
    Set<String> wanted = new TreeSet<>(keys);
    wanted.removeIf(key -> !replace && peek(key) != null);
    if (!wanted.isEmpty()) {
      try {
        call("loadAll " + wanted, new CacheLoaderException());
      } catch (CacheLoaderException e) {
        wanted.forEach(this::pause);
        throw e;
      }
    }
    stale.keySet().removeAll(wanted);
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
    stale.clear();
  }

  /** Stale values that match go even if the writer fails, as it is not asked about them. */
  void invalidateIf(Predicate<Object> test) {
    stale.values().removeIf(each -> test.test(each.value));
    writeAll(keys().stream().filter(key -> test.test(peek(key))).collect(Collectors.toSet()), null);
  }

  void dropStale(String key) {
    stale.remove(key);
  }

  private void call(String call, CacheException exception) {
    calls.add(call);
    if (failure == Failure.EXCEPTION) {
      throw exception;
    } else if (failure == Failure.ERROR) {
      throw new LinkageError();
    }
  }

  private void change(String key, Object value, Long lifetime) {
    stale.remove(key);
    if (writeThrough) {
      source.compute(key, (same, old) -> value);
    }
    if (value != null) {
      if (store(key, value, lifetime)) {
        puts++;
      }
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
    if (held.deadline <= now) {
      bornExpired.add(key);
    }
    events.add(
        old == null
            ? "CREATED " + key + "=" + value
            : "UPDATED " + key + "=" + value + " was " + old.value);
    if (echoes && old == null && key.equals("a")) {
      write("echo", value, null);
    }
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
