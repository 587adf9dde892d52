package dev.satsuma.redis.internal.server;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** The caches on one deployment, and the way from a key or channel to those it concerns. */
final class PushDispatcher {
  private final Map<String, List<Subscriber>> byNamespace = new ConcurrentHashMap<>();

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

  boolean allReportOutages() {
    return byNamespace.values().stream().flatMap(List::stream).allMatch(Subscriber::reportsOutages);
  }

  void masterDown(Address address, String reason) {
    byNamespace.values().forEach(all -> all.forEach(each -> each.masterDown(address, reason)));
  }

  void message(String channel, byte[] message) {
    of(channel).forEach(subscriber -> subscriber.message(message));
  }

  private List<Subscriber> of(String name) {
    int end = name.indexOf(':', name.indexOf(':') + 1) + 1;
    return byNamespace.getOrDefault(name.substring(0, end), List.of());
  }
}
