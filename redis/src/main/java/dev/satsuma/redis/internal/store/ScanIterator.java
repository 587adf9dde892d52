package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Scan;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.Function;

/**
 * An iteration over the entries in Redis. It keeps no near copies, which would push out hot ones.
 */
final class ScanIterator<T> implements Iterator<T> {
  private final RedisEntries<?, ?> redis;
  private final Scan scan;
  private final String part;
  private final Function<Found, T> decoder;

  /** SCAN may repeat itself while the server resizes its table. */
  private final Set<String> seen = new HashSet<>();

  private final Deque<Found> page = new ArrayDeque<>();
  private boolean hasNext;

  private record Found(String name, Reply reply, long askedAt) {
    byte[] bytes() {
      return requireNonNull(reply.at(1).bytes());
    }

    boolean isOver(long now) {
      long ttl = reply.at(2).number();
      return ttl != TtlPolicy.FOREVER && (now - askedAt) / 1_000_000 >= ttl;
    }
  }

  private ScanIterator(RedisEntries<?, ?> redis, String part, Function<Found, T> decoder) {
    this.redis = redis;
    this.scan = redis.server().scan(redis.names().entriesPattern());
    this.part = part;
    this.decoder = decoder;
  }

  static <K> Iterator<K> keys(RedisEntries<K, ?> redis) {
    return new ScanIterator<>(
        redis, "key", found -> redis.entries().key(found.name(), found.bytes()));
  }

  static <K, V> Iterator<Map.Entry<K, V>> entries(RedisEntries<K, V> redis) {
    return new ScanIterator<>(
        redis,
        "timed",
        found -> {
          K key = redis.entries().key(found.name(), found.bytes());
          Snapshot<V> entry =
              requireNonNull(redis.snapshot(found.name(), found.reply(), found.askedAt()));
          redis.touch(key, found.name(), entry);
          return Map.entry(key, entry.value());
        });
  }

  @Override
  public boolean hasNext() {
    while (!hasNext) {
      if (page.isEmpty()) {
        if (!fetch()) {
          return false;
        }
      } else if (page.getFirst().isOver(redis.ticker().read())) {
        page.removeFirst();
      } else {
        hasNext = true;
      }
    }
    return true;
  }

  /** Reads the next page, which may turn out empty, and returns whether there was one. */
  private boolean fetch() {
    List<String> scanned = scan.next();
    List<String> names = scanned.stream().filter(seen::add).toList();
    long askedAt = redis.ticker().read();
    List<Reply> replies =
        redis
            .server()
            .callAll(
                names.stream().map(name -> Request.idempotent(Scripts.READ, name, part)).toList());
    for (int i = 0; i < names.size(); i++) {
      if (replies.get(i).at(1).bytes() != null) {
        page.add(new Found(names.get(i), replies.get(i), askedAt));
      }
    }
    return !scanned.isEmpty();
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    hasNext = false;
    return decoder.apply(page.removeFirst());
  }
}
