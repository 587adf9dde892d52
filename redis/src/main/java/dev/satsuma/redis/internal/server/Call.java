package dev.satsuma.redis.internal.server;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.protocol.AsyncCommand;
import io.lettuce.core.protocol.CommandType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One request on its way. It is sent again only when the server has said that it did not run, or
 * when running twice does no harm.
 */
final class Call {
  private final Request request;
  private final @Nullable Address fixed;
  private @Nullable Address importing;
  private boolean withSource;
  private @Nullable Attempt attempt;
  private @Nullable Reply reply;

  /** Why the call is not done yet. */
  private String problem = "no answer in time";

  /**
   * The commands that were last sent.
   *
   * @param prefix ASKING or CLIENT CACHING, each of which holds for the next command only
   */
  private record Attempt(
      Session session,
      @Nullable AsyncCommand<byte[], byte[], Reply> prefix,
      AsyncCommand<byte[], byte[], Reply> command) {}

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
    return importing != null ? importing : topology.masterOf(request.name());
  }

  /** Adds the commands of the next attempt to a batch for the session, and returns the main one. */
  @CanIgnoreReturnValue
  AsyncCommand<byte[], byte[], Reply> prepare(
      Session session, List<AsyncCommand<byte[], byte[], Reply>> batch) {
    AsyncCommand<byte[], byte[], Reply> prefix = null;
    if (importing != null) {
      prefix = Connection.command(CommandType.ASKING, List.of());
    } else if (request.tracked() && session.checkTracking()) {
      prefix = Connection.command(CommandType.CLIENT, List.of("CACHING", "YES"));
    }
    if (prefix != null) {
      batch.add(prefix);
    }
    Script script = request.script();
    List<Object> arguments = new ArrayList<>(request.arguments().size() + 8);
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
    attempt = new Attempt(session, prefix, command);
    return command;
  }

  boolean isDone() {
    return reply != null;
  }

  Reply reply() {
    return requireNonNull(reply);
  }

  /** Notes why the call could not be sent this time. */
  void postpone(String reason) {
    problem = reason;
  }

  /** Ends the call, with the last reason why it could not go through. */
  void giveUp() {
    if (reply == null) {
      reply = Reply.failed(new Failure(Failure.Kind.UNREACHABLE, problem));
    }
  }

  /** Waits for the outcome of the attempt, if one was made. It ends the call or readies a retry. */
  void collect(Connector connector, Topology topology, long deadline) {
    Attempt sent = attempt;
    if (sent == null) {
      return;
    }
    boolean redirected = importing != null;
    attempt = null;
    importing = null;
    try {
      Reply answer = connector.await(sent.command(), deadline);
      if (sent.prefix() != null && !redirected) {
        Failure refusal = refusalOfPrefix(connector, sent, deadline);
        if (refusal == null) {
          answer.markTracked();
        } else {
          sent.session().warnUntracked("CLIENT CACHING", refusal.reason());
        }
      }
      reply = answer;
    } catch (Failure e) {
      Failure refusal = redirected ? refusalOfPrefix(connector, sent, deadline) : null;
      failed(refusal != null ? refusal : e, sent.session(), topology);
    }
  }

  private static @Nullable Failure refusalOfPrefix(
      Connector connector, Attempt sent, long deadline) {
    try {
      connector.await(requireNonNull(sent.prefix()), deadline);
      return null;
    } catch (Failure e) {
      return e;
    }
  }

  private void failed(Failure failure, Session session, Topology topology) {
    Failure located = failure.at(session.address());
    problem = located.reason();
    switch (failure.kind()) {
      case NOT_READY, UNREACHABLE -> {}
      case REFUSED -> {
        if (!prepareRetry(failure, session, topology)) {
          reply = Reply.failed(located);
        }
      }
      case BROKEN, SILENT -> {
        if (failure.kind() == Failure.Kind.BROKEN) {
          session.close("the connection was lost");
        }
        if (!request.repeatable()) {
          reply =
              Reply.failed(
                  new Failure(failure.kind(), problem + "; the change may or may not be made"));
        }
      }
    }
  }

  private boolean prepareRetry(Failure error, Session session, Topology topology) {
    if (error.hasCode("NOSCRIPT")) {
      withSource = true;
    } else if (error.hasCode("MOVED") || error.hasCode("ASK")) {
      String[] words = error.reason().split(" ", 3);
      int colon = words[2].lastIndexOf(':');
      Address other =
          Address.announced(
              words[2].substring(0, colon),
              Integer.parseInt(words[2].substring(colon + 1)),
              session.address());
      if (words[0].equals("ASK")) {
        importing = other;
      } else {
        topology.moved(Integer.parseInt(words[1]), other);
      }
    } else if (error.hasCode("READONLY")) {
      // The script stopped at its first write. The name may lead to the new master by now.
      session.close("it has become a replica");
    } else {
      return false;
    }
    return true;
  }
}
