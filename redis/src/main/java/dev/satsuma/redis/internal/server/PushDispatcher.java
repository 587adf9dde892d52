package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.WARNING;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;

/** The caches on one deployment, and the way from a key or channel to those it concerns. */
final class PushDispatcher implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  /** Other nodes cannot be made to wait, so past this many bytes events are dropped. */
  private static final long MAX_UNREAD_BYTES = 64 << 20;

  private final AtomicLong unreadBytes = new AtomicLong();
  private final AtomicBoolean dropping = new AtomicBoolean();
  private final Map<String, List<Subscriber>> byNamespace = new ConcurrentHashMap<>();
  private final ExecutorService eventThread =
      Executors.newSingleThreadExecutor(Connector.threads("events"));

  void add(Subscriber subscriber) {
    byNamespace.compute(
        subscriber.namespace(),
        (namespace, others) -> {
          List<Subscriber> all = new ArrayList<>(others == null ? List.of() : others);
          all.add(subscriber);
          return all;
        });
  }

  void remove(Subscriber subscriber) {
    byNamespace.computeIfPresent(
        subscriber.namespace(),
        (namespace, all) -> {
          List<Subscriber> rest = all.stream().filter(each -> !each.equals(subscriber)).toList();
          return rest.isEmpty() ? null : rest;
        });
  }

  /** Returns the channels that somebody listens to, less the server's suffix. */
  Set<String> channels() {
    return byNamespace.values().stream()
        .flatMap(List::stream)
        .filter(Subscriber::isListening)
        .map(Subscriber::channel)
        .collect(Collectors.toSet());
  }

  void invalidated(String name) {
    for (Subscriber subscriber : of(name)) {
      subscriber.invalidated(name);
    }
  }

  void trackingLost() {
    byNamespace.values().forEach(all -> all.forEach(Subscriber::trackingLost));
  }

  void message(String channel, byte[] message) {
    if (unreadBytes.get() > MAX_UNREAD_BYTES) {
      if (dropping.compareAndSet(false, true)) {
        LOG.log(WARNING, "Events come faster than this node can decode them; listeners miss some");
      }
      return;
    }
    unreadBytes.addAndGet(message.length);
    try {
      // Reading an event runs users' code, which must not hold up invalidations.
      eventThread.execute(() -> deliver(channel, message));
    } catch (RejectedExecutionException e) {
      // The last cache has closed.
    }
  }

  private void deliver(String channel, byte[] message) {
    if (unreadBytes.addAndGet(-message.length) == 0) {
      dropping.set(false);
    }
    of(channel).forEach(subscriber -> subscriber.message(message));
  }

  private List<Subscriber> of(String name) {
    int end = name.indexOf(':', name.indexOf(':') + 1) + 1;
    return byNamespace.getOrDefault(name.substring(0, end), List.of());
  }

  @Override
  public void close() {
    eventThread.shutdown();
  }
}
