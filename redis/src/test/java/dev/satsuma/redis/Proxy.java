package dev.satsuma.redis;

import dev.satsuma.redis.testing.RedisProcess;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;

/** The network between one node and its Redis, which a test can break. */
@SuppressWarnings("AddressSelection") // The host is an address already.
final class Proxy implements AutoCloseable {
  private final ServerSocket listener =
      new ServerSocket(0, 50, InetAddress.getByName(RedisProcess.HOST));
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();

  /** Counts the cuts. A fault belongs to the connections of one generation. */
  private final AtomicInteger generation = new AtomicInteger();

  private final AtomicInteger resets = new AtomicInteger();

  private final AtomicBoolean hangsUpNext = new AtomicBoolean();

  private volatile int mutedGeneration = -1;

  Proxy(RedisProcess redis) throws IOException {
    daemon(
        () -> {
          while (!listener.isClosed()) {
            try {
              Socket client = listener.accept();
              sockets.add(client);
              if (hangsUpNext.getAndSet(false)) {
                client.shutdownOutput();
                continue;
              }
              Socket server = new Socket(RedisProcess.HOST, redis.port());
              sockets.add(server);
              int born = generation.get();
              daemon(() -> pump(client, server, () -> false));
              daemon(() -> pump(server, client, () -> mutedGeneration == born));
            } catch (IOException e) {
              // The proxy has closed.
            }
          }
        });
  }

  private static void daemon(Runnable task) {
    var thread = new Thread(task, "proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private void pump(Socket from, Socket to, BooleanSupplier losing) {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      InputStream in = from.getInputStream();
      byte[] buffer = new byte[16_384];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        if (!losing.getAsBoolean()) {
          to.getOutputStream().write(buffer, 0, count);
        }
      }
    } catch (IOException e) {
      // The connection has been cut.
      if (from.getLocalPort() == listener.getLocalPort()
          && "Connection reset".equals(e.getMessage())) {
        resets.incrementAndGet();
      }
    } finally {
      sockets.remove(from);
    }
  }

  String uri() {
    return "redis://" + RedisProcess.HOST + ':' + listener.getLocalPort();
  }

  /** Returns how many connections the node has reset, rather than closed. */
  int resets() {
    return resets.get();
  }

  /** Ends the next connection before any reply. */
  void hangUpOnce() {
    hangsUpNext.set(true);
  }

  /** Lets requests through and nothing back, without closing anything. */
  void loseReplies() {
    mutedGeneration = generation.get();
  }

  /** Closes the present connections, and lets new ones work. */
  void cut() throws IOException {
    generation.incrementAndGet();
    for (Socket socket : List.copyOf(sockets)) {
      socket.close();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
  }
}
