package dev.satsuma.redis.internal.server;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.MaintNotificationsConfig;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.api.StatefulConnection;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.metrics.CommandLatencyRecorder;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.lettuce.core.resource.ClientResources;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes plain connections, which stay dead once they break. Lettuce's own reconnection would send
 * commands a second time, and would come back without client tracking.
 */
final class Connector implements AutoCloseable {
  /** The least time allowed for the first connection, which loads Netty's classes. */
  static final Duration START_UP = Duration.ofSeconds(20);

  private static final String TOO_OLD = "it does not speak RESP3; use Redis 6.2 or later";
  private static final int HANDSHAKES = 3;
  private static final AtomicInteger THREADS = new AtomicInteger();

  private final Endpoint endpoint;
  private final ClientResources resources;
  private final RedisClient client;
  private final Set<CompletableFuture<?>> closing = ConcurrentHashMap.newKeySet();
  private final @Nullable LoginFetcher logins;
  private final Activations activations = new Activations();
  private volatile Duration connectTimeout;
  private volatile boolean protocolChecked;
  private volatile boolean stopped;
  private volatile boolean closed;

  Connector(Endpoint endpoint) {
    this.endpoint = endpoint;
    this.connectTimeout =
        START_UP.compareTo(endpoint.timeout()) > 0 ? START_UP : endpoint.timeout();
    Credentials credentials = endpoint.credentials();
    this.logins =
        credentials == null
            ? null
            : new LoginFetcher(
                credentials::current, threads("credentials"), endpoint.timeout(), connectTimeout);
    ClientOptions.Builder options =
        ClientOptions.builder()
            .autoReconnect(false)
            .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
            .protocolVersion(ProtocolVersion.RESP3)
            .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
            .socketOptions(SocketOptions.builder().connectTimeout(connectTimeout).build())
            .sslOptions(endpoint.tls().options());
    try {
      options.maintNotificationsConfig(MaintNotificationsConfig.disabled());
    } catch (NoClassDefFoundError e) {
      // Lettuce 6, which Spring Boot 3 imposes, has no such notifications to turn off.
    }
    this.resources =
        ClientResources.builder()
            .threadFactoryProvider(pool -> threads(pool.replace("lettuce-", "")))
            .commandLatencyRecorder(CommandLatencyRecorder.disabled())
            .nettyCustomizer(new ChannelSetup(() -> stopped))
            .ioThreadPoolSize(2)
            .computationThreadPoolSize(2)
            .build();
    this.client = RedisClient.create(resources);
    client.setOptions(options.build());
    client.addListener(activations);
  }

  /** Returns a source of daemon threads that keep nothing of the thread that made them. */
  static ThreadFactory threads(String role) {
    return task -> {
      String name = "satsuma-redis-" + role + '-' + THREADS.incrementAndGet();
      Thread thread = new Thread(null, task, name, 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(Connector.class.getClassLoader());
      return thread;
    };
  }

  /** From now on, making a connection has no more time than any call. */
  void started() {
    connectTimeout = endpoint.timeout();
  }

  /** Returns the deadline of a step in making a connection that begins now. */
  long deadline() {
    return System.nanoTime() + connectTimeout.toNanos();
  }

  /** Returns the login for a connection that is about to be made. */
  Login login() throws Failure {
    return logins == null ? endpoint.location().login() : logins.get();
  }

  Connection connect(Address address, Login login, int database) throws Failure {
    if (login.password().isSet() && !protocolChecked) {
      checkProtocol(address);
    }
    RedisURI uri = uri(address, login, database);
    StatefulRedisConnection<byte[], byte[]> connection =
        connected(
            login, () -> client.connectAsync(ByteArrayCodec.INSTANCE, uri).toCompletableFuture());
    return new Connection(this, connection);
  }

  /** A server that does not know HELLO quotes its arguments, and Lettuce can log that reply. */
  private void checkProtocol(Address address) throws Failure {
    try {
      connect(address, new Login("", Secret.NONE), 0).close();
    } catch (Failure e) {
      if (e.kind() != Failure.Kind.REFUSED || e.reason().equals(TOO_OLD)) {
        throw e;
      }
    }
    protocolChecked = true;
  }

  StatefulRedisPubSubConnection<byte[], byte[]> connectSubscriber(Address address) throws Failure {
    Login login = login();
    RedisURI uri = uri(address, login, 0);
    return connected(
        login, () -> client.connectPubSubAsync(ByteArrayCodec.INSTANCE, uri).toCompletableFuture());
  }

  /**
   * Lettuce closes a connection whose login is refused, and now and then reports the closing in
   * place of the refusal. That would pass for an outage, so such an attempt is repeated.
   */
  private <C extends StatefulConnection<?, ?>> C connected(
      Login login, Supplier<CompletableFuture<C>> attempt) throws Failure {
    for (int left = HANDSHAKES - 1; ; left--) {
      try {
        return connectOnce(attempt);
      } catch (Failure e) {
        if (left == 0 || !e.reason().endsWith("Connection closed prematurely")) {
          throw e.hiding(login.password());
        }
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing a latecomer has no outcome of interest.
  private <C extends StatefulConnection<?, ?>> C connectOnce(Supplier<CompletableFuture<C>> attempt)
      throws Failure {
    CompletableFuture<C> future;
    try {
      future = begin(attempt);
    } catch (RuntimeException e) {
      throw failure(e);
    }
    try {
      return await(future.thenCompose(activations::whenActive), deadline());
    } catch (Failure e) {
      future.thenAccept(this::closeAsync);
      throw e;
    }
  }

  /** An attempt that began during the shutdown would hand tasks to event loops that are gone. */
  private synchronized <T> T begin(Supplier<T> attempt) throws Failure {
    if (stopped) {
      throw new Failure(Failure.Kind.BROKEN, "the cache is closed");
    }
    return attempt.get();
  }

  /** Makes no more connections, and lets those that are closed from now on send what they hold. */
  synchronized void stop() {
    stopped = true;
    if (logins != null) {
      logins.close();
    }
  }

  /** Runs a task that does not wait when a connection breaks, or now if it has. */
  static void onDisconnect(StatefulConnection<?, ?> connection, Runnable task) {
    connection.addListener(
        new RedisConnectionStateListener() {
          @Override
          public void onRedisDisconnected(RedisChannelHandler<?, ?> handler) {
            task.run();
          }
        });
    if (!connection.isOpen()) {
      task.run();
    }
  }

  /** Closes a connection without waiting. Lettuce logs a warning if that is done twice. */
  @SuppressWarnings({"FutureReturnValueIgnored", "CollectionUndefinedEquality"}) // By identity.
  void closeAsync(StatefulConnection<?, ?> connection) {
    if (!(connection instanceof RedisChannelHandler<?, ?> handler && handler.isClosed())) {
      CompletableFuture<?> done = connection.closeAsync();
      closing.add(done);
      done.whenComplete((unused, error) -> closing.remove(done));
    }
  }

  private RedisURI uri(Address address, Login login, int database) {
    RedisURI.Builder uri =
        RedisURI.builder()
            .withHost(address.host())
            .withPort(address.port())
            .withSsl(endpoint.location().tls())
            .withDatabase(database)
            .withClientName("satsuma")
            .withTimeout(connectTimeout);
    char[] password = login.password().text().toCharArray();
    if (!login.user().isEmpty()) {
      uri.withAuthentication(login.user(), password);
    } else if (login.password().isSet()) {
      uri.withPassword(password);
    }
    return uri.build();
  }

  /**
   * Waits for a result. An interrupt is kept for later: the wait is short, and leaving early would
   * hide whether a write was applied.
   */
  @CanIgnoreReturnValue
  <T> T await(Future<T> future, long deadline) throws Failure {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return future.get(deadline - System.nanoTime(), NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
          if (closed) {
            // The event loops are gone, so nothing will complete the future.
            throw new Failure(Failure.Kind.BROKEN, "the cache is closed");
          }
        } catch (TimeoutException e) {
          throw new Failure(Failure.Kind.SILENT, "no answer in time");
        } catch (ExecutionException | CancellationException e) {
          throw failure(e);
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Failure failure(Throwable thrown) {
    Throwable root = thrown;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (!(root instanceof RedisCommandExecutionException)) {
      return new Failure(Failure.Kind.BROKEN, root.toString());
    }
    String error = String.valueOf(root.getMessage());
    boolean tooOld = error.startsWith("ERR unknown command") && error.contains("HELLO");
    return Failure.ofErrorReply(tooOld ? TOO_OLD : error);
  }

  @Override
  public void close() {
    try {
      await(CompletableFuture.allOf(closing.toArray(CompletableFuture<?>[]::new)), deadline());
      await(client.shutdownAsync(0, 2, SECONDS), deadline());
    } catch (Failure e) {
      // What is left of the connections goes with the event loops.
    }
    resources.shutdown(0, 2, SECONDS).awaitUninterruptibly(endpoint.timeout().toMillis());
    closed = true;
  }
}
