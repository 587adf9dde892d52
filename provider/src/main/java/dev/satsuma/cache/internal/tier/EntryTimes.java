package dev.satsuma.cache.internal.tier;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;

/**
 * An entry's deadlines, on its engine's clock.
 *
 * @param deadline when it expires or, if it is stale, when its grace ends
 * @param ruleLimit the deadline by the expiry rule alone, and {@code writeLimit} that by {@code
 *     expireAfterWrite} alone
 * @param reloadAt when it is due for a refresh or, if it is stale, for another load
 * @param failures how many of those have failed in a row
 */
public record EntryTimes(
    Kind kind, long deadline, long ruleLimit, long writeLimit, long reloadAt, int failures) {
  public static final EntryTimes ETERNAL =
      new EntryTimes(Kind.BY_RULE, FOREVER, FOREVER, FOREVER, FOREVER, 0);

  /** What the deadline means. */
  public enum Kind {
    BY_RULE,

    /** The caller gave the lifetime, and reads do not move it. */
    OWN_LIFETIME,

    /** The entry has expired, and its value is kept only to stand in for a failed load. */
    STALE
  }

  public static EntryTimes stale(long endOfGrace, long retryAt, int failedLoads) {
    return new EntryTimes(Kind.STALE, endOfGrace, FOREVER, FOREVER, retryAt, failedLoads);
  }

  public boolean isStale() {
    return kind == Kind.STALE;
  }

  public boolean isLiveAt(long now) {
    return !isStale() && now < deadline;
  }

  /** Avoids the record's own {@code equals}, whose bootstrap pins its class loader on JDK 17. */
  public boolean isSameAs(EntryTimes other) {
    return kind == other.kind
        && deadline == other.deadline
        && ruleLimit == other.ruleLimit
        && writeLimit == other.writeLimit
        && reloadAt == other.reloadAt
        && failures == other.failures;
  }
}
