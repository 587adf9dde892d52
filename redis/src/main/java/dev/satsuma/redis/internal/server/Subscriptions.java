package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.WARNING;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A session's second connection, for events, which exists once somebody listens. If Redis drops or
 * refuses it, only events are lost: it is made again, and near copies do not depend on it.
 */
final class Subscriptions {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final Connector connector;
  private final Address address;
  private final String suffix;
  private final PushDispatcher dispatcher;
  private final Warnings warnings;
  private final SerialTask repair;
  private final ReentrantLock updating = new ReentrantLock();
  private final Set<String> channels = ConcurrentHashMap.newKeySet();

  private volatile @Nullable Open open;
  private volatile boolean closed;

  private record Open(StatefulRedisPubSubConnection<byte[], byte[]> lettuce, Heartbeat heartbeat) {}

  Subscriptions(
      Connector connector,
      Address address,
      String suffix,
      PushDispatcher dispatcher,
      Executor workers,
      Warnings warnings) {
    this.connector = connector;
    this.address = address;
    this.suffix = suffix;
    this.dispatcher = dispatcher;
    this.warnings = warnings;
    this.repair = new SerialTask(workers, this::update);
  }

  /** Subscribes to the channels that are wanted now and to no others. A heartbeat retries. */
  void update() {
    updating.lock();
    try {
      Open last = open;
      if (last != null && !last.lettuce().isOpen()) {
        channels.clear();
      }
      Set<String> wanted = closed ? Set.of() : dispatcher.channels();
      for (String channel : wanted) {
        if (!channels.contains(channel)) {
          subscribe(channel);
        }
      }
      for (String channel : List.copyOf(channels)) {
        if (!wanted.contains(channel) && channels.remove(channel) && last != null) {
          await(last.lettuce().async().unsubscribe(named(channel)));
        }
      }
    } catch (Failure e) {
      if (e.kind() == Failure.Kind.REFUSED) {
        warnings.once(
            "Redis at %s refuses a command for events: %s".formatted(address, e.reason()));
      }
    } finally {
      updating.unlock();
    }
  }

  private void subscribe(String channel) throws Failure {
    StatefulRedisPubSubConnection<byte[], byte[]> connection = connection();
    try {
      await(connection.async().subscribe(named(channel)));
      channels.add(channel);
    } catch (Failure e) {
      warnings.once(
          "Redis at %s refuses SUBSCRIBE %s, so its listeners hear only this node's changes: %s"
              .formatted(address, channel + suffix, e.reasonIfRefused()));
    }
  }

  private void await(Future<?> reply) throws Failure {
    connector.await(reply, connector.deadline());
  }

  private byte[] named(String channel) {
    return (channel + suffix).getBytes(US_ASCII);
  }

  private StatefulRedisPubSubConnection<byte[], byte[]> connection() throws Failure {
    Open last = open;
    if (last != null && last.lettuce().isOpen()) {
      return last.lettuce();
    }
    StatefulRedisPubSubConnection<byte[], byte[]> fresh = connector.connectSubscriber(address);
    fresh.addListener(
        new RedisPubSubAdapter<>() {
          @Override
          public void message(byte[] channel, byte[] message) {
            dispatcher.message(new String(channel, US_ASCII), message);
          }
        });
    channels.clear();
    open = new Open(fresh, new Heartbeat(() -> fresh.async().ping()));
    Connector.onDisconnect(fresh, repair::request);
    if (last != null) {
      connector.closeAsync(last.lettuce());
      LOG.log(
          WARNING,
          "The connection for events to Redis at {0} was lost, so listeners may have missed some."
              + " If this recurs, raise client-output-buffer-limit pubsub",
          address);
    }
    if (closed) {
      close();
    }
    return fresh;
  }

  void heartbeat(int heartbeatsPerTimeout) {
    Open current = open;
    if (current != null
        && current.lettuce().isOpen()
        && !current.heartbeat().isAlive(heartbeatsPerTimeout)) {
      connector.closeAsync(current.lettuce());
    }
    if (!channels.containsAll(dispatcher.channels())) {
      repair.request();
    }
  }

  void close() {
    closed = true;
    Open current = open;
    if (current != null) {
      connector.closeAsync(current.lettuce());
    }
  }
}
