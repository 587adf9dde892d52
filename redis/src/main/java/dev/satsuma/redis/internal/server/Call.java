package dev.satsuma.redis.internal.server;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One request on its way. It is sent again only when the server has said that it did not run, or
 * when running twice does no harm.
 */
final class Call {
  private static final Pattern TRANSIENT =
      Pattern.compile("^(TRYAGAIN|CLUSTERDOWN|LOADING|MASTERDOWN|BUSY) ");

  // Redis 6 wraps the error of a script's command in one of its own.
  private static final Pattern DEMOTED = Pattern.compile("(^|: -)READONLY ");

  private final Request request;
  private final @Nullable Address fixed;
  private @Nullable Address importing;
  private boolean withSource;
  private @Nullable Attempt attempt;
  private @Nullable Reply reply;

  private record Attempt(
      Address address, Session session, AsyncCommand<byte[], byte[], Reply> command) {}

  /** Makes a call to a given server or, if that is null, to the master of the first key. */
  Call(Request request, @Nullable Address fixed) {
    this.request = request;
    this.fixed = fixed;
  }

  /** Makes a call that carries its script's source, for a caller who will not see a NOSCRIPT. */
  static Call selfContained(Request request) {
    var call = new Call(request, null);
    call.withSource = true;
    return call;
  }

  @Nullable Address target(Topology topology) {
    if (fixed != null) {
      return fixed;
    }
    return importing != null ? importing : topology.masterOf(request.keys().get(0));
  }

  /** Adds the commands of the next attempt to a batch for the session, and returns the main one. */
  @CanIgnoreReturnValue
  AsyncCommand<byte[], byte[], Reply> prepare(
      Address address, Session session, List<AsyncCommand<byte[], byte[], Reply>> batch) {
    if (importing != null) {
      batch.add(Connection.command(CommandType.ASKING, List.of()));
    } else if (request.tracked()) {
      batch.add(Connection.command(CommandType.CLIENT, List.of("CACHING", "YES")));
    }
    Script script = request.script();
    List<Object> arguments = new ArrayList<>(request.arguments().size() + 6);
    if (script != null) {
      arguments.add(withSource ? script.source() : script.digest());
      arguments.add(request.keys().size());
    }
    arguments.addAll(request.keys());
    arguments.addAll(request.arguments());
    if (script != null) {
      arguments.add(session.channelSuffix());
    }
    AsyncCommand<byte[], byte[], Reply> command =
        Connection.command(withSource ? CommandType.EVAL : request.type(), arguments);
    batch.add(command);
    attempt = new Attempt(address, session, command);
    return command;
  }

  boolean isSent() {
    return attempt != null;
  }

  boolean isDone() {
    return reply != null;
  }

  Reply reply() {
    return requireNonNull(reply);
  }

  /**
   * Waits for the attempt's outcome.
   *
   * @return null if the call is done, or else why it is to be tried again
   * @throws Failure if it must not be tried again
   */
  @Nullable String collect(
      Connector connector, Topology topology, PushDispatcher dispatcher, long deadline)
      throws Failure {
    Attempt sent = requireNonNull(attempt);
    boolean asked = importing != null;
    attempt = null;
    importing = null;
    try {
      reply = connector.await(sent.command(), deadline);
      if (asked && request.tracked()) {
        // ASKING and CLIENT CACHING each hold for one command, so this read was not tracked.
        request.keys().forEach(dispatcher::invalidated);
      }
      return null;
    } catch (Failure e) {
      String reason = sent.address() + ": " + e.reason();
      if (e.kind() == Failure.Kind.REFUSED) {
        if (!prepareRetry(e.reason(), sent, topology)) {
          throw new Failure(e.kind(), reason);
        }
        return reason;
      }
      if (e.kind() == Failure.Kind.BROKEN) {
        sent.session().close("the connection was lost");
        if (request.repeatable()) {
          return reason;
        }
      }
      throw new Failure(
          e.kind(), request.repeatable() ? reason : reason + "; the change may or may not be made");
    }
  }

  private boolean prepareRetry(String error, Attempt sent, Topology topology) {
    if (error.startsWith("NOSCRIPT ")) {
      withSource = true;
    } else if (error.startsWith("MOVED ") || error.startsWith("ASK ")) {
      String[] words = error.split(" ", 3);
      int colon = words[2].lastIndexOf(':');
      Address other =
          Address.announced(
              words[2].substring(0, colon),
              Integer.parseInt(words[2].substring(colon + 1)),
              sent.address());
      if (words[0].equals("ASK")) {
        importing = other;
      } else {
        topology.moved(Integer.parseInt(words[1]), other);
      }
    } else if (DEMOTED.matcher(error).find()) {
      // The script stopped at its first write. The name may lead to the new master by now.
      sent.session().close("it has become a replica");
    } else {
      return TRANSIENT.matcher(error).find();
    }
    return true;
  }
}
