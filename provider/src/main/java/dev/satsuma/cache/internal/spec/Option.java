package dev.satsuma.cache.internal.spec;

import static dev.satsuma.cache.internal.spec.Spelling.fold;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What a spec can set. */
public enum Option {
  MAXIMUM_SIZE(Kind.LONG, "maximumSize"),
  MAXIMUM_WEIGHT(Kind.LONG, "maximumWeight"),
  MAXIMUM_BYTES(Kind.BYTES, "maximumBytes"),
  INITIAL_CAPACITY(Kind.INT, "initialCapacity"),
  CONCURRENCY_LEVEL(Kind.POSITIVE_INT, "concurrencyLevel"),
  EVICTION(Kind.EVICTION, "eviction"),
  EXPIRE_AFTER_WRITE(Kind.DURATION, "expireAfterWrite"),
  EXPIRE_AFTER_ACCESS(Kind.DURATION, "expireAfterAccess"),
  REFRESH_AFTER_WRITE(Kind.POSITIVE_DURATION, "refreshAfterWrite", "refreshInterval"),
  REFRESH_BATCH(Kind.POSITIVE_INT, "refreshBatch"),
  LOAD_TIMEOUT(Kind.POSITIVE_DURATION, "loadTimeout"),
  STALE_IF_ERROR(Kind.DURATION, "staleIfError"),
  EXPIRY_JITTER(Kind.SHARE, "expiryJitter"),
  CLOCK(Kind.CLOCK, "clock"),
  WEAK_KEYS(Kind.FLAG, "weakKeys"),
  WEAK_VALUES(Kind.FLAG, "weakValues"),
  SOFT_VALUES(Kind.FLAG, "softValues"),
  SIZING(Kind.FLAG, "sizing"),
  STATISTICS(Kind.FLAG, "statistics", "recordStats"),
  MANAGEMENT(Kind.FLAG, "management"),
  STORE_BY_VALUE(Kind.FLAG, "storeByValue"),
  READ_THROUGH(Kind.FLAG, "readThrough"),
  WRITE_THROUGH(Kind.FLAG, "writeThrough"),
  KEY_TYPE(Kind.TEXT, "keyType"),
  VALUE_TYPE(Kind.TEXT, "valueType"),
  LOADER(Kind.TEXT, "loader"),
  WRITER(Kind.TEXT, "writer"),
  WEIGHER(Kind.TEXT, "weigher"),
  EXPIRY(Kind.TEXT, "expiry"),
  EXPIRY_POLICY(Kind.TEXT, "expiryPolicy"),
  COPIER(Kind.TEXT, "copier"),
  EXECUTOR(Kind.TEXT, "executor"),
  LISTENER(Kind.TEXT, "listener"),
  ASYNC_LISTENER(Kind.TEXT, "asyncListener"),
  OFF_HEAP(Kind.TIER_SIZE, "offHeap"),
  DISK(Kind.TIER_SIZE, "disk"),
  DISK_DIRECTORY(Kind.PATH, "disk.directory"),
  DISK_PERSISTENT(Kind.FLAG, "disk.persistent"),
  SHARED(Kind.TEXT, "shared");

  enum Kind {
    LONG,
    BYTES,
    TIER_SIZE,
    PATH,
    INT,
    POSITIVE_INT,
    EVICTION,
    CLOCK,
    DURATION,
    POSITIVE_DURATION,
    SHARE,
    FLAG,
    TEXT
  }

  final Kind kind;
  private final String label;
  private final String alias;

  Option(Kind kind, String label) {
    this(kind, label, label);
  }

  Option(Kind kind, String label, String alias) {
    this.kind = kind;
    this.label = label;
    this.alias = alias;
  }

  /** Returns the option of this name, which may be in any case and hold hyphens. */
  public static Optional<Option> named(String name) {
    return Arrays.stream(values()).filter(option -> option.isCalled(name)).findFirst();
  }

  private boolean isCalled(String name) {
    String folded = fold(name);
    return folded.equals(fold(label)) || folded.equals(fold(alias));
  }

  /** Returns the advice for an unknown name: the nearest option, or else all of them. */
  static String suggest(String name, Set<Option> allowed) {
    String folded = fold(name).replaceFirst("^max(?!imum)", "maximum");
    List<String> all = new ArrayList<>();
    String nearest = null;
    int least = 4;
    for (Option option : allowed) {
      all.add(option.label);
      int distance = Spelling.distance(folded, fold(option.label));
      if (distance < least) {
        least = distance;
        nearest = option.label;
      }
    }
    return nearest == null
        ? "the options are " + String.join(", ", all)
        : "did you mean " + nearest + "?";
  }

  @Override
  public String toString() {
    return label;
  }
}
