package dev.satsuma.redis.internal.server;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An iteration with SCAN over every master. */
public final class Scan {
  private final Router router;
  private final String pattern;
  private final Deque<Address> masters;
  private String cursor = "0";

  Scan(Router router, String pattern, Collection<Address> masters) {
    this.router = router;
    this.pattern = pattern;
    this.masters = new ArrayDeque<>(masters);
  }

  /** Returns the master that is being scanned, or null at the end. */
  public @Nullable Address master() {
    return masters.peekFirst();
  }

  /** Deletes the keys that are left. */
  public void deleteAll() {
    for (List<String> page = next(); !page.isEmpty(); page = next()) {
      router
          .sendAll(page.stream().map(name -> Request.delete(List.of(name))).toList())
          .forEach(Reply::orThrow);
    }
  }

  /** Returns some more names, or none at the end. */
  public List<String> next() {
    while (!masters.isEmpty()) {
      Reply reply = router.sendTo(masters.getFirst(), Request.scan(cursor, pattern)).orThrow();
      cursor = reply.at(0).text();
      if (cursor.equals("0")) {
        masters.removeFirst();
      }
      if (!reply.at(1).items().isEmpty()) {
        return reply.at(1).items().stream().map(Reply::text).toList();
      }
    }
    return List.of();
  }
}
