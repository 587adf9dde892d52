package dev.satsuma.redis.internal.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.push.PushMessage;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one master: a connection for commands and their invalidations, and one for
 * events while somebody listens. Nobody sees a session before the server has agreed to track for
 * it, and its end drops every near copy, so a near copy always has a live session that will report
 * its change.
 */
final class Session {
  private final Connector connector;
  private final Address address;
  private final PushDispatcher dispatcher;
  private final Connection commands;
  private final String channelSuffix;
  private final AtomicReference<@Nullable String> end = new AtomicReference<>();

  private final ReentrantLock subscribing = new ReentrantLock();
  private final Set<String> channels = new HashSet<>();
  private volatile @Nullable StatefulRedisPubSubConnection<byte[], byte[]> events;

  // Only the timer's thread uses these two.
  private CompletableFuture<?> ping = CompletableFuture.completedFuture(null);
  private int missedHeartbeats;

  private Session(
      Connector connector,
      Address address,
      PushDispatcher dispatcher,
      Connection commands,
      String channelSuffix) {
    this.connector = connector;
    this.address = address;
    this.dispatcher = dispatcher;
    this.commands = commands;
    this.channelSuffix = channelSuffix;
  }

  static Session open(
      Connector connector, Location location, Address address, PushDispatcher dispatcher)
      throws Failure {
    Connection commands = connector.connect(address, location.login(), location.database());
    String suffix;
    try {
      Reply hello = commands.ask(CommandType.HELLO, 3);
      if (!hello.field("role").equals("master")) {
        throw new Failure(Failure.Kind.REFUSED, "it is a replica; name the master");
      }
      // Channels know no databases, and a Cluster sends each message to all its servers.
      suffix =
          hello.field("mode").equals("cluster")
              ? commands.ask(CommandType.CLUSTER, "MYID").text()
              : Integer.toString(location.database());
      commands.ask(CommandType.CLIENT, "TRACKING", "ON", "OPTIN");
    } catch (Failure e) {
      commands.close();
      throw e;
    }
    var session = new Session(connector, address, dispatcher, commands, suffix);
    commands.lettuce().addListener(session::pushed);
    session.watch(commands.lettuce());
    return session;
  }

  private void watch(StatefulConnection<?, ?> connection) {
    connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            close("the connection was lost");
          }
        });
    if (!connection.isOpen()) {
      close("the connection was lost");
    }
  }

  private void pushed(PushMessage message) {
    if (!message.getType().equals("invalidate")) {
      return;
    }
    if (message.getContent().get(1) instanceof List<?> names) {
      for (Object name : names) {
        dispatcher.invalidated(US_ASCII.decode((ByteBuffer) name).toString());
      }
    } else {
      dispatcher.trackingLost(); // The server was flushed.
    }
  }

  String channelSuffix() {
    return channelSuffix;
  }

  /** Returns why the session ended, or null while it lives. */
  @Nullable String end() {
    return end.get();
  }

  void send(List<AsyncCommand<byte[], byte[], Reply>> batch) {
    commands.send(batch);
  }

  /** Subscribes to the channels that are wanted now and to no others, or else ends the session. */
  void updateSubscriptions() {
    subscribing.lock();
    try {
      Set<String> wanted = dispatcher.channels();
      for (String channel : wanted) {
        if (channels.add(channel)) {
          connector.await(events().async().subscribe(named(channel)), connector.deadline());
        }
      }
      for (String channel : List.copyOf(channels)) {
        if (!wanted.contains(channel) && channels.remove(channel)) {
          connector.await(events().async().unsubscribe(named(channel)), connector.deadline());
        }
      }
    } catch (Failure e) {
      close("it cannot subscribe to events: " + e.reason());
    } finally {
      subscribing.unlock();
    }
  }

  private byte[] named(String channel) {
    return (channel + channelSuffix).getBytes(US_ASCII);
  }

  private StatefulRedisPubSubConnection<byte[], byte[]> events() throws Failure {
    StatefulRedisPubSubConnection<byte[], byte[]> connection = events;
    if (connection == null) {
      connection = connector.connectSubscriber(address);
      connection.addListener(
          new RedisPubSubAdapter<>() {
            @Override
            public void message(byte[] channel, byte[] message) {
              dispatcher.message(new String(channel, US_ASCII), message);
            }
          });
      events = connection;
      if (end() != null) {
        connector.closeAsync(connection);
      }
      watch(connection);
    }
    return connection;
  }

  /**
   * Pings, or ends the session if the last ping has gone unanswered too long. Counting heartbeats
   * instead of time, it does not take a pause of this JVM for the server's silence.
   */
  void heartbeat(int heartbeatsPerTimeout) {
    if (ping.isCompletedExceptionally()) {
      close("a ping failed");
    } else if (ping.isDone()) {
      missedHeartbeats = 0;
      AsyncCommand<byte[], byte[], Reply> command = Connection.command(CommandType.PING, List.of());
      send(List.of(command));
      StatefulRedisPubSubConnection<byte[], byte[]> other = events;
      ping =
          other == null
              ? command
              : CompletableFuture.allOf(command, other.async().ping().toCompletableFuture());
    } else if (++missedHeartbeats >= heartbeatsPerTimeout) {
      close("it has gone silent");
    }
  }

  void close(String reason) {
    if (end.compareAndSet(null, reason)) {
      // In this order, a read either finds the session ended or loses its right to keep the reply.
      dispatcher.trackingLost();
      commands.close();
      StatefulRedisPubSubConnection<byte[], byte[]> other = events;
      if (other != null) {
        connector.closeAsync(other);
      }
    }
  }
}
