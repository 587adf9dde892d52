package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Router;
import dev.satsuma.redis.internal.server.ServerException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An iteration over the entries in Redis, in pages that are bounded in number and in bytes. It
 * keeps no near copies, which would push out hot ones.
 */
final class ScanIterator<T> implements Iterator<T> {
  /** How much of each entry is fetched. */
  enum Part {
    KEY,
    ENTRY
  }

  private final RedisEntries<?, ?> redis;
  private final String pattern;
  private final Part part;
  private final BiFunction<String, byte[], @Nullable T> decoder;
  private final Runnable onOutage;

  /** SCAN may repeat itself while the server resizes its table. */
  private final Set<String> seen = new HashSet<>();

  private final Deque<Listed> listed = new ArrayDeque<>();
  private final Deque<Fetched> page = new ArrayDeque<>();
  private @Nullable Supplier<List<String>> scan;
  private @Nullable T next;
  private boolean ended;

  private record Listed(String name, long bytes) {}

  private record Fetched(String name, Reply reply, long askedAt) {
    boolean isOver(long now) {
      long ttl = reply.at(2).number();
      return ttl != TtlPolicy.FOREVER && (now - askedAt) / 1_000_000 >= ttl;
    }
  }

  /**
   * Makes an iterator that asks Redis nothing until it is used.
   *
   * @param decoder takes a name and its bytes, and returns null to pass over them
   * @param onOutage runs if the iteration ends early because the cache is bypassing Redis
   */
  ScanIterator(
      RedisEntries<?, ?> redis,
      String pattern,
      Part part,
      BiFunction<String, byte[], @Nullable T> decoder,
      Runnable onOutage) {
    this.redis = redis;
    this.pattern = pattern;
    this.part = part;
    this.decoder = decoder;
    this.onOutage = onOutage;
  }

  @Override
  public boolean hasNext() {
    try {
      while (next == null && !ended) {
        advance();
      }
    } catch (ServerException e) {
      if (!redis.client().bypasses(e)) {
        throw e;
      }
      ended = true;
      onOutage.run();
    }
    return next != null;
  }

  private void advance() {
    Fetched fetched = page.poll();
    if (fetched != null) {
      byte[] bytes = fetched.reply().at(1).bytes();
      if (bytes != null && !fetched.isOver(redis.ticker().read())) {
        next = decoder.apply(fetched.name(), bytes);
      }
    } else if (listed.isEmpty()) {
      list();
    } else {
      fetch();
    }
  }

  private void list() {
    if (scan == null) {
      scan = redis.client().scan(pattern);
    }
    List<String> scanned = scan.get();
    ended = scanned.isEmpty();
    List<String> names = scanned.stream().filter(seen::add).toList();
    List<Reply> sizes =
        part == Part.KEY
            ? List.of()
            : send(names.stream().map(name -> Request.idempotent(Scripts.SIZE, name)).toList());
    for (int i = 0; i < names.size(); i++) {
      listed.add(new Listed(names.get(i), sizes.isEmpty() ? 0 : sizes.get(i).number()));
    }
  }

  private void fetch() {
    List<Request> requests = new ArrayList<>();
    for (long bytes = 0; !listed.isEmpty() && bytes < Router.BATCH_BYTES; ) {
      Listed each = listed.remove();
      bytes += each.bytes();
      requests.add(
          Request.idempotent(Scripts.READ, each.name(), part == Part.KEY ? "key" : "entry", "GET"));
    }
    long askedAt = redis.ticker().read();
    List<Reply> replies = send(requests);
    for (int i = 0; i < requests.size(); i++) {
      page.add(new Fetched(requests.get(i).name(), replies.get(i), askedAt));
    }
  }

  private List<Reply> send(List<Request> requests) {
    List<Reply> replies = redis.client().sendAll(requests);
    replies.forEach(Reply::orThrow);
    return replies;
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    T result = requireNonNull(next);
    next = null;
    return result;
  }
}
