package dev.satsuma.redis.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.Command;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;

/** One socket to one server. */
final class Connection implements AutoCloseable {
  private final Connector connector;
  private final StatefulRedisConnection<byte[], byte[]> lettuce;
  private final ReentrantLock sending = new ReentrantLock();

  Connection(Connector connector, StatefulRedisConnection<byte[], byte[]> lettuce) {
    this.connector = connector;
    this.lettuce = lettuce;
  }

  StatefulRedisConnection<byte[], byte[]> lettuce() {
    return lettuce;
  }

  /** Returns a command that is not yet sent. It is also the future of its reply. */
  static AsyncCommand<byte[], byte[], Reply> command(CommandType type, List<?> arguments) {
    var args = new CommandArgs<>(ByteArrayCodec.INSTANCE);
    for (Object argument : arguments) {
      args.add(argument instanceof byte[] bytes ? bytes : argument.toString().getBytes(UTF_8));
    }
    return new AsyncCommand<>(new Command<>(type, new Reply.Output(), args));
  }

  /**
   * Sends commands with nothing between them, as CLIENT CACHING and ASKING need. An I/O thread must
   * not call this: its commands would overtake those that other threads have queued.
   */
  void send(List<AsyncCommand<byte[], byte[], Reply>> commands) {
    sending.lock();
    try {
      lettuce.dispatch(commands);
    } catch (RuntimeException e) {
      commands.forEach(command -> command.completeExceptionally(e));
    } finally {
      sending.unlock();
    }
  }

  /** Sends one command and waits for its reply. */
  @CanIgnoreReturnValue
  Reply ask(CommandType type, Object... arguments) throws Failure {
    AsyncCommand<byte[], byte[], Reply> command = command(type, List.of(arguments));
    send(List.of(command));
    return connector.await(command, connector.deadline());
  }

  @Override
  public void close() {
    connector.closeAsync(lettuce);
  }
}
