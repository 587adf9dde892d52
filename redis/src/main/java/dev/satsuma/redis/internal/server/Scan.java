package dev.satsuma.redis.internal.server;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;

/** A walk with SCAN over every master. */
public final class Scan {
  private final Server server;
  private final String pattern;
  private final Deque<Address> masters;
  private String cursor = "0";

  Scan(Server server, String pattern, Collection<Address> masters) {
    this.server = server;
    this.pattern = pattern;
    this.masters = new ArrayDeque<>(masters);
  }

  /** Returns some more names, or none at the end. */
  public List<String> next() {
    while (!masters.isEmpty()) {
      Reply reply = server.callAt(masters.getFirst(), Request.scan(cursor, pattern));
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
