package dev.satsuma.benchmarks.cache;

import java.util.Arrays;
import java.util.List;

/** A cache that is measured. */
public enum Contender {
  LRU("Satsuma LRU"),
  /** LRU with {@code clock=coarse}, which differs only where entries have a lifetime. */
  COARSE("Satsuma coarse"),
  ADAPTIVE("Satsuma adaptive"),
  /** The adaptive policy with the coarse clock, which is what a file of cache2k's gets. */
  ADAPTIVE_COARSE("Satsuma adaptive, coarse"),
  CAFFEINE("Caffeine"),
  CACHE2K("cache2k"),
  EHCACHE("Ehcache"),
  GUAVA("Guava"),
  /** The ceiling: it neither evicts nor expires. */
  MAP("ConcurrentHashMap");

  public static final List<Contender> PROVIDERS =
      List.of(LRU, ADAPTIVE, CAFFEINE, CACHE2K, EHCACHE);

  private final String label;

  Contender(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }

  public boolean hasCoarseClock() {
    return this == COARSE || this == ADAPTIVE_COARSE;
  }

  public static Contender of(String label) {
    return Arrays.stream(values())
        .filter(contender -> contender.label.equals(label))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("No contender is called " + label));
  }

  /** Returns the caches that have the API, with their default clocks, and then the bare map. */
  public static List<Contender> through(Api api) {
    return Arrays.stream(values())
        .filter(each -> !each.hasCoarseClock() && (api == Api.NATIVE || each != GUAVA))
        .toList();
  }

  /** Returns a new, empty cache. */
  public <K, V> Subject<K, V> open(Api api, Spec<K, V> spec) {
    return api == Api.NATIVE || this == MAP
        ? NativeCaches.open(this, spec)
        : JCaches.open(this, spec);
  }
}
