package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.table.References;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** What an engine is built from. The caller has checked each value, and how they combine. */
public final class EngineOptions<K, V> {
  public static final long UNBOUNDED = -1;

  public long maximum = UNBOUNDED;
  public @Nullable Weigher<? super K, ? super V> weigher;
  public Eviction eviction = Eviction.LRU;
  public int initialCapacity;

  /** Zero leaves the number of segments to the engine. */
  public int concurrencyLevel;

  public boolean weakKeys;
  public References.Strength values = References.Strength.STRONG;
  public Ticker ticker = Ticker.systemTicker();
  public Lifetimes<K, V> lifetimes = Lifetimes.eternal();
  public long expireAfterWrite = Lifetimes.FOREVER;
  public long expireAfterAccess = Lifetimes.FOREVER;
  public long refreshAfterWrite = Lifetimes.FOREVER;

  /** The longest pause after failed refreshes; negative for the refresh interval. */
  public long refreshBackoff = -1;

  /** Starts the reload of a key from its old value. */
  public @Nullable BiFunction<K, V, CompletableFuture<? extends @Nullable V>> reloader;

  public Observer<K, V> observer = new Observer<>() {};

  /** Returns a duration's nanoseconds, or forever if there is none. */
  public static long orForever(@Nullable Duration duration) {
    return duration == null ? Lifetimes.FOREVER : Lifetimes.nanos(duration);
  }

  /** Copies the options that do not depend on the types of keys and values. */
  public <K1, V1> EngineOptions<K1, V1> copyUntyped() {
    EngineOptions<K1, V1> copy = new EngineOptions<>();
    copy.maximum = maximum;
    copy.eviction = eviction;
    copy.initialCapacity = initialCapacity;
    copy.concurrencyLevel = concurrencyLevel;
    copy.weakKeys = weakKeys;
    copy.values = values;
    copy.ticker = ticker;
    copy.expireAfterWrite = expireAfterWrite;
    copy.expireAfterAccess = expireAfterAccess;
    copy.refreshAfterWrite = refreshAfterWrite;
    copy.refreshBackoff = refreshBackoff;
    return copy;
  }

  /** Room beyond a bound on the number of entries would never be used. */
  int expectedSize() {
    return maximum == UNBOUNDED || weigher != null
        ? initialCapacity
        : (int) Math.min(initialCapacity, maximum);
  }

  boolean isExact() {
    return maximum != UNBOUNDED && (concurrencyLevel == 1 || maximum < 64);
  }

  /** Left to itself, the engine gives each segment enough entries to judge their order by. */
  int segmentCount() {
    if (isExact()) {
      return 1;
    } else if (concurrencyLevel > 0) {
      return Integer.highestOneBit(2 * Math.min(concurrencyLevel, 256) - 1);
    }
    int wanted = Math.min(64, Math.max(16, 4 * Runtime.getRuntime().availableProcessors()));
    long affordable = maximum == UNBOUNDED ? wanted : Math.max(1, maximum / 1024);
    return Integer.highestOneBit((int) Math.min(wanted, affordable));
  }
}
