package dev.satsuma.redis.internal.server;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.lettuce.core.protocol.AsyncCommand;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Sends requests to the masters of their keys, and follows redirections. Every batch ends within
 * the endpoint's timeout.
 */
public final class Router {
  /** The most requests that travel together, and so share a timeout. */
  public static final int BATCH = 256;

  /** The bytes at which a batch is cut short, so that large values do not outlast the timeout. */
  public static final int BATCH_BYTES = 4 << 20;

  private final Server server;
  private final WhileDisconnected policy;

  /** What a request does when its master has no connection. */
  public enum WhileDisconnected {
    /** It waits for one, unless the master has been away for longer than the timeout. */
    WAIT,

    /** It fails as soon as one attempt to connect has. */
    FAIL
  }

  public Router(Server server, WhileDisconnected policy) {
    this.server = server;
    this.policy = policy;
  }

  /** Cuts a list into batches. */
  public static <T> List<List<T>> batches(List<T> all) {
    List<List<T>> batches = new ArrayList<>();
    for (int from = 0; from < all.size(); from += BATCH) {
      batches.add(all.subList(from, Math.min(all.size(), from + BATCH)));
    }
    return batches;
  }

  /** Returns the reply to a request, which may be a {@linkplain Reply#isFailure failure}. */
  public Reply send(Request request) {
    return send(new Call(request, null));
  }

  /** Like {@link #send(Request)}, for a request without a key. */
  public Reply sendTo(Address address, Request request) {
    return send(new Call(request, address));
  }

  private Reply send(Call call) {
    run(List.of(call));
    return call.reply();
  }

  /**
   * Pipelines requests for different keys, and returns the replies in their order. Each succeeds or
   * fails by itself. A master that is unavailable costs the timeout once, not for each batch.
   */
  public List<Reply> sendAll(List<Request> requests) {
    List<Reply> replies = new ArrayList<>(requests.size());
    Map<@Nullable Address, Reply> unavailable = new HashMap<>();
    while (replies.size() < requests.size()) {
      List<Request> batch = nextBatch(requests, replies.size());
      List<Call> calls = new ArrayList<>(batch.size());
      for (Request request : batch) {
        var call = new Call(request, null);
        Reply earlier = unavailable.isEmpty() ? null : unavailable.get(masterOf(request.name()));
        if (earlier != null) {
          call.postpone(earlier.failureReason());
          call.giveUp();
        }
        calls.add(call);
      }
      run(calls);
      for (int i = 0; i < calls.size(); i++) {
        Reply reply = calls.get(i).reply();
        if (reply.isUnavailable()) {
          unavailable.putIfAbsent(masterOf(batch.get(i).name()), reply);
        }
        replies.add(reply);
      }
    }
    return replies;
  }

  private static List<Request> nextBatch(List<Request> requests, int from) {
    int to = from;
    for (long bytes = 0; to < requests.size() && to - from < BATCH && bytes < BATCH_BYTES; to++) {
      bytes += requests.get(to).payloadBytes();
    }
    return requests.subList(from, to);
  }

  /**
   * Sends a script once, without waiting. It runs before whatever this thread sends next.
   *
   * @param onFailure may run on an I/O thread, so it must not wait
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The stage only hands a failure on.
  public void post(Request request, Runnable onFailure) {
    Call call = Call.selfContained(request);
    Address address = masterOf(request.name());
    Session session = address == null ? null : server.master(address).session();
    if (session == null) {
      onFailure.run();
      return;
    }
    List<AsyncCommand<byte[], byte[], Reply>> batch = new ArrayList<>(1);
    call.prepare(session, batch)
        .whenComplete(
            (unused, error) -> {
              if (error != null) {
                onFailure.run();
              }
            });
    session.send(batch);
  }

  /** Returns the master of a name, or null if none is known. */
  public @Nullable Address masterOf(String name) {
    return server.topology().masterOf(name);
  }

  /** Returns the masters, of which there are none until the deployment has been reached. */
  public Set<Address> masters() {
    return server.topology().masters();
  }

  /** Returns the names that match a pattern, a page at a time. A name may come twice. */
  public Scan scan(String pattern) {
    Set<Address> masters = masters();
    if (masters.isEmpty()) {
      throw new Failure(Failure.Kind.BROKEN, server.startProblem()).toException(Reply.FAILED);
    }
    return new Scan(this, pattern, masters);
  }

  private void run(List<Call> calls) {
    long deadline = System.nanoTime() + server.endpoint().timeout().toNanos();
    for (int round = 0; ; round++) {
      Topology topology = server.topology();
      dispatch(calls, topology);
      boolean done = true;
      for (Call call : calls) {
        call.collect(server.connector(), topology, deadline);
        done &= call.isDone();
      }
      if (done) {
        return;
      }
      // The first retries follow a redirection or bring a script's source, and need no pause.
      long pause = round < 2 ? 0 : MILLISECONDS.toNanos(Math.min(2L * round, 50));
      if (deadline - System.nanoTime() <= pause) {
        calls.forEach(Call::giveUp);
        return;
      } else if (round >= 2) {
        server.refreshSoon();
        pause(pause);
      }
    }
  }

  /** Sends the calls that are not done and whose masters are connected. */
  private void dispatch(List<Call> calls, Topology topology) {
    Map<Session, List<AsyncCommand<byte[], byte[], Reply>>> batches = new HashMap<>(4);
    for (Call call : calls) {
      Session session = call.isDone() ? null : sessionFor(call, topology);
      if (session != null) {
        call.prepare(session, batches.computeIfAbsent(session, unused -> new ArrayList<>()));
      }
    }
    batches.forEach(Session::send);
  }

  /** Returns the session for a call, or else postpones or ends the call. */
  private @Nullable Session sessionFor(Call call, Topology topology) {
    Address address = call.target(topology);
    boolean hopeless;
    if (server.isClosed()) {
      call.postpone("the cache is closed");
      hopeless = true;
    } else if (address == null) {
      call.postpone(
          topology.masters().isEmpty() ? server.startProblem() : "no master serves the key's slot");
      hopeless = policy == WhileDisconnected.FAIL;
    } else {
      Master master = server.master(address);
      Session session = master.session();
      if (session != null) {
        return session;
      }
      call.postpone(address + ": " + master.problem());
      hopeless = policy == WhileDisconnected.FAIL ? master.hasFailedToConnect() : master.isDown();
    }
    if (hopeless) {
      call.giveUp();
    }
    return null;
  }

  private static void pause(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
