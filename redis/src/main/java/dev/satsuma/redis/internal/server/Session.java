package dev.satsuma.redis.internal.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lettuce.core.api.push.PushMessage;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a master, for commands and their invalidations. Its end drops every near copy,
 * so a near copy always has a live session that will report its change.
 */
final class Session {
  private final Address address;
  private final PushDispatcher dispatcher;
  private final Warnings warnings;
  private final Connection commands;
  private final String channelSuffix;
  private final @Nullable String trackingRefusal;
  private final Subscriptions subscriptions;
  private final Heartbeat heartbeat = new Heartbeat(this::ping);
  private final AtomicReference<@Nullable String> end = new AtomicReference<>();

  private Session(
      Connection commands,
      Connector connector,
      int database,
      Address address,
      PushDispatcher dispatcher,
      Executor workers,
      Warnings warnings)
      throws Failure {
    this.address = address;
    this.dispatcher = dispatcher;
    this.warnings = warnings;
    this.commands = commands;
    Reply hello = commands.ask(CommandType.HELLO, 3);
    if (!hello.field("role").equals("master")) {
      throw new Failure(Failure.Kind.NOT_READY, "it is a replica; name the master");
    }
    // Channels know no databases, and a Cluster sends each message to all its servers.
    this.channelSuffix =
        hello.field("mode").equals("cluster") ? askForId() : Integer.toString(database);
    this.trackingRefusal = enableTracking();
    this.subscriptions =
        new Subscriptions(connector, address, channelSuffix, dispatcher, workers, warnings);
  }

  static Session open(
      Connector connector,
      Endpoint endpoint,
      Address address,
      PushDispatcher dispatcher,
      Executor workers,
      Warnings warnings)
      throws Failure {
    int database = endpoint.location().database();
    Connection commands = connector.connect(address, connector.login(), database);
    Session session;
    try {
      session = new Session(commands, connector, database, address, dispatcher, workers, warnings);
    } catch (Failure e) {
      commands.close();
      throw e;
    }
    commands.lettuce().addListener(session::pushed);
    Connector.onDisconnect(commands.lettuce(), () -> session.close("the connection was lost"));
    return session;
  }

  private String askForId() throws Failure {
    try {
      return commands.ask(CommandType.CLUSTER, "MYID").text();
    } catch (Failure e) {
      warnings.once(
          "Redis at %s refuses CLUSTER MYID, so listeners may miss this node's changes or hear them twice: %s"
              .formatted(address, e.reasonIfRefused()));
      return "";
    }
  }

  /** Returns why the server will not track, or null if it will. */
  private @Nullable String enableTracking() throws Failure {
    try {
      commands.ask(CommandType.CLIENT, "TRACKING", "ON", "OPTIN");
      return null;
    } catch (Failure e) {
      return e.reasonIfRefused();
    }
  }

  /** Returns whether the server tracks for this session. The first to need it in vain warns. */
  boolean checkTracking() {
    if (trackingRefusal != null) {
      warnUntracked("CLIENT TRACKING", trackingRefusal);
    }
    return trackingRefusal == null;
  }

  void warnUntracked(String command, String reason) {
    warnings.once(
        command,
        "Redis at %s refuses %s, so this node keeps no near copies. Grant +%s, or set maximumSize=0: %s"
            .formatted(
                address, command, command.toLowerCase(Locale.ROOT).replace(' ', '|'), reason));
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

  Address address() {
    return address;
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

  void updateSubscriptions() {
    subscriptions.update();
  }

  void heartbeat(int heartbeatsPerTimeout) {
    if (heartbeat.isAlive(heartbeatsPerTimeout)) {
      subscriptions.heartbeat(heartbeatsPerTimeout);
    } else {
      close("it has gone silent");
    }
  }

  private Future<?> ping() {
    AsyncCommand<byte[], byte[], Reply> command = Connection.command(CommandType.PING, List.of());
    send(List.of(command));
    return command;
  }

  void close(String reason) {
    if (end.compareAndSet(null, reason)) {
      // In this order, a read either finds the session ended or loses its right to keep the reply.
      dispatcher.trackingLost();
      commands.close();
      subscriptions.close();
    }
  }
}
