package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.store.LeasedClaim.Intent;
import dev.satsuma.redis.internal.store.RedisEntries.Answer;
import dev.satsuma.redis.internal.store.RedisEntries.Change;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The writes that run no user code. Each is one script, and needs no lease. */
final class EntryWriter<K, V> {
  private final RedisEntries<K, V> redis;
  private final Store<K, ?> local;
  private final LeasedClaims<K, V> claims;

  private record Write<V>(
      String name, @Nullable V value, Change change, Condition condition, Answer answer) {}

  EntryWriter(RedisEntries<K, V> redis, Store<K, ?> local, LeasedClaims<K, V> claims) {
    this.redis = redis;
    this.local = local;
    this.claims = claims;
  }

  /** Returns the value that was there before. */
  @Nullable V exchange(K key, @Nullable V value, Condition condition) {
    if (condition == Condition.IF_PRESENT) {
      // Only decoding tells whether the entry is present for this node.
      return exchangeUnderLease(key, value, condition);
    }
    Write<V> write = prepare(key, value, condition, Answer.OLD_ENTRY);
    Reply reply = retryWhileBusy(write, redis.apply(request(write, "", 0)));
    byte[] entry = reply.isFailure() ? null : reply.at(1).bytes();
    // Decoded first, while the instance that was put is still known.
    V old = redis.value(write.name(), entry);
    redis.finishWrite(write.name(), value, reply);
    reply.orThrow();
    return condition == Condition.IF_ABSENT && entry != null && old == null
        ? exchangeUnderLease(key, value, condition)
        : old;
  }

  private @Nullable V exchangeUnderLease(K key, @Nullable V value, Condition condition) {
    try (LeasedClaim<K, V> claim = claims.claim(local.claim(key), Intent.ATOMIC)) {
      V old = claim.valueForReader();
      if (condition.holds(old != null)) {
        if (value == null) {
          claim.remove();
        } else {
          claim.set(value, Lifetimes.BY_RULE);
        }
        claim.commit();
      }
      return old;
    }
  }

  /** Returns whether the key was present. */
  boolean write(K key, @Nullable V value, Condition condition) {
    if (condition == Condition.IF_ABSENT) {
      return exchange(key, value, condition) != null;
    }
    Write<V> write = prepare(key, value, condition, Answer.PRESENCE);
    return finish(List.of(write), List.of(redis.apply(request(write, "", 0)))) > 0;
  }

  /** Returns how many of the keys were present. */
  int writeAll(Map<K, @Nullable V> entries) {
    // Encode all first, so that one bad value changes nothing.
    List<Write<V>> writes = new ArrayList<>();
    entries.forEach(
        (key, value) -> writes.add(prepare(key, value, Condition.ALWAYS, Answer.PRESENCE)));
    return finish(writes, redis.applyAll(writes.stream().map(w -> request(w, "", 0)).toList()));
  }

  private Write<V> prepare(K key, @Nullable V value, Condition condition, Answer answer) {
    var write =
        new Write<>(
            redis.names().entry(key), value, redis.createOrUpdate(key, value), condition, answer);
    // Waits for a claim in this process, where a deadlock can be seen, and detaches a load from the
    // key so that later readers do not queue behind it.
    local.write(key, null, Condition.ALWAYS);
    return write;
  }

  private Request request(Write<V> write, String token, long waited) {
    return redis.write(
        write.name(), write.change(), write.condition(), write.answer(), token, waited);
  }

  /** Sees writes through after their first attempts, and returns how many keys were present. */
  private int finish(List<Write<V>> writes, List<Reply> firstReplies) {
    int present = 0;
    Reply failure = null;
    List<String> bypassed = new ArrayList<>();
    try {
      for (int i = 0; i < writes.size(); i++) {
        Write<V> write = writes.get(i);
        Reply reply = retryWhileBusy(write, firstReplies.get(i));
        if (redis.finishWrite(write.name(), write.value(), reply)) {
          present += reply.at(1).bytes() != null ? 1 : 0;
        } else if (redis.client().bypasses() && write.condition() == Condition.ALWAYS) {
          bypassed.add(write.name());
        } else if (failure == null) {
          failure = reply;
        }
      }
    } finally {
      redis.client().discard(bypassed);
    }
    if (failure != null) {
      throw failure.failure();
    }
    return present;
  }

  private Reply retryWhileBusy(Write<V> write, Reply first) {
    if (!Scripts.is(Scripts.BUSY, first)) {
      return first;
    }
    String token = redis.leases().newToken();
    try {
      return redis
          .waits()
          .retryWhileBusy(
              write.name(), first, waited -> redis.apply(request(write, token, waited)));
    } catch (RuntimeException e) {
      redis.instances().forget(write.name());
      throw e;
    }
  }
}
