package dev.satsuma.redis.internal.store;

import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Script;
import org.jspecify.annotations.Nullable;

/** One caller's lease on one entry, which may not have been granted yet. It must be released. */
final class Lease {
  enum Purpose {
    HOLD('H'),
    /** A load of a key if it is absent. */
    LOAD('L'),
    /** A load of a key even if it is present. */
    RELOAD('L'),
    REFRESH('R');

    private final char kind;

    Purpose(char kind) {
      this.kind = kind;
    }
  }

  final String name;
  final Purpose purpose;
  final String token;

  /** The milliseconds for which Redis keeps it after a claim or a renewal. */
  final long length;

  /** For a refresh, the stamp to replace. For a load, the digest of an unreadable entry. */
  String seen = "";

  /** The thread that would wait for itself if it waited for this lease. */
  volatile @Nullable Thread owner;

  /** When it was last claimed or renewed, by {@link System#nanoTime}. */
  volatile long renewedAt;

  Lease(String name, Purpose purpose, String unique, long length) {
    this.name = name;
    this.purpose = purpose;
    this.token = purpose.kind + unique;
    this.length = length;
  }

  /** Makes a load go ahead if it finds this very entry. */
  void ignore(byte[] unreadable) {
    seen = Script.sha1(unreadable);
  }

  Request claim(long waited) {
    return Request.once(Scripts.CLAIM, KeyNames.all(name), token, waited, length, purpose, seen);
  }

  Request renew() {
    return Request.idempotent(Scripts.RENEW, KeyNames.lease(name), token, length);
  }

  Request release(Scripts.StaleCopy staleCopy) {
    return Request.idempotent(Scripts.RELEASE, KeyNames.leaseAndStale(name), token, staleCopy);
  }

  /** Returns whether a share of its length has passed since it was renewed. */
  boolean isOlderThan(double share, long now) {
    return (now - renewedAt) / 1e6 >= length * share;
  }
}
