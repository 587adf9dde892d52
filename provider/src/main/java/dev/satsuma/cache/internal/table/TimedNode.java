package dev.satsuma.cache.internal.table;

import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** An entry with a deadline. Times are nanoseconds since the cache was built. */
public class TimedNode extends Node {
  private static final VarHandle DEADLINE = handle(TimedNode.class, "deadline", long.class);

  /**
   * The deadline or, if a caller gave the lifetime and reads must not move it, its complement. A
   * writer sets it after the value and a reader gets it before, so an old value is never paired
   * with a new deadline.
   */
  public volatile long deadline;

  public @Nullable TimedNode previousTimer;
  public @Nullable TimedNode nextTimer;

  public TimedNode(int hash, Object key) {
    super(hash, key);
  }

  /** Returns the time that a value of {@link #deadline} stands for. */
  public static long time(long deadline) {
    return deadline ^ (deadline >> 63);
  }

  public final boolean compareAndSetDeadline(long expected, long next) {
    return DEADLINE.compareAndSet(this, expected, next);
  }

  /** A timed entry of a bounded cache. */
  public static class Ordered extends TimedNode {
    private @Nullable Node older;
    private @Nullable Node newer;

    public Ordered(int hash, Object key) {
      super(hash, key);
    }

    @Override
    public final @Nullable Node older() {
      return older;
    }

    @Override
    public final void setOlder(@Nullable Node node) {
      older = node;
    }

    @Override
    public final @Nullable Node newer() {
      return newer;
    }

    @Override
    public final void setNewer(@Nullable Node node) {
      newer = node;
    }
  }

  /** A timed entry of a cache with a weigher or with refresh. */
  public static class Extended extends Ordered {
    private int weight;

    /** Refreshes that have failed in a row. */
    public int failures;

    public volatile long refreshAt;

    public Extended(int hash, Object key) {
      super(hash, key);
    }

    @Override
    public final int weight() {
      return weight;
    }

    @Override
    public final void setWeight(int weight) {
      this.weight = weight;
    }
  }

  /** An entry under several expiry rules, whose deadline is the earliest of theirs. */
  public static final class Capped extends Extended {
    public volatile long ruleLimit;
    public volatile long writeLimit;

    public Capped(int hash, Object key) {
      super(hash, key);
    }
  }
}
