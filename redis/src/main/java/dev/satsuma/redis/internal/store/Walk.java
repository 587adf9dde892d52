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
final class Walk<T> implements Iterator<T> {
  private final Remote<?, ?> remote;
  private final Scan scan;
  private final String part;
  private final Function<Found, T> decoder;

  /** SCAN may repeat itself while the server resizes its table. */
  private final Set<String> seen = new HashSet<>();

  private final Deque<Found> page = new ArrayDeque<>();
  private boolean promised;

  private record Found(String name, Reply reply, long askedAt) {
    byte[] bytes() {
      return requireNonNull(reply.at(1).bytes());
    }

    boolean isOver(long now) {
      long ttl = reply.at(2).number();
      return ttl != Deadlines.FOREVER && (now - askedAt) / 1_000_000 >= ttl;
    }
  }

  private Walk(Remote<?, ?> remote, String part, Function<Found, T> decoder) {
    this.remote = remote;
    this.scan = remote.server().scan(remote.names().entriesPattern());
    this.part = part;
    this.decoder = decoder;
  }

  static <K> Iterator<K> keys(Remote<K, ?> remote) {
    return new Walk<>(remote, "key", found -> remote.entries().key(found.name(), found.bytes()));
  }

  static <K, V> Iterator<Map.Entry<K, V>> entries(Remote<K, V> remote) {
    return new Walk<>(
        remote,
        "timed",
        found -> {
          K key = remote.entries().key(found.name(), found.bytes());
          Snapshot<V> entry =
              requireNonNull(remote.snapshot(found.name(), found.reply(), found.askedAt()));
          remote.touch(key, found.name(), entry);
          return Map.entry(key, entry.value());
        });
  }

  @Override
  public boolean hasNext() {
    while (!promised) {
      if (page.isEmpty()) {
        if (!fetch()) {
          return false;
        }
      } else if (page.getFirst().isOver(remote.ticker().read())) {
        page.removeFirst();
      } else {
        promised = true;
      }
    }
    return true;
  }

  /** Reads the next page, which may turn out empty, and returns whether there was one. */
  private boolean fetch() {
    List<String> scanned = scan.next();
    List<String> names = scanned.stream().filter(seen::add).toList();
    long askedAt = remote.ticker().read();
    List<Reply> replies =
        remote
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
    promised = false;
    return decoder.apply(page.removeFirst());
  }
}
