package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/** The right to decide a key's next value while user code runs outside the segment's lock. */
public final class Claim extends Gate {
  /** What a claim is for, which decides what a write does on meeting it. */
  public enum Kind {
    /** Cancelled by a write. Readers that miss wait for its result. */
    LOAD,

    /** Cancelled by a write or by the entry's removal. No one waits for it. */
    REFRESH,

    /** Waited for by writes and loads. Its entry stays until it ends. */
    EXCLUSIVE
  }

  /** Where a claim is in its life. */
  public enum State {
    /** In its segment's table. */
    STANDING,

    /** Set aside for an exclusive claim, and back if that ends without changing the key. */
    SUSPENDED,

    ENDED
  }

  public final Kind kind;

  /** The entry that was live when the claim was taken. */
  public final @Nullable Node node;

  /** Used under the segment's lock. */
  public State state = State.STANDING;

  /** The load or refresh that this exclusive claim has set aside. */
  public @Nullable Claim suspended;

  /** A load's result, set before the gate opens. */
  public @Nullable Object value;

  public @Nullable Throwable failure;

  /** Set when the load ended for a reason of its owner's, so that waiters should try again. */
  public boolean abandoned;

  public Claim(int hash, Object key, Kind kind, @Nullable Node node, @Nullable Thread owner) {
    super(hash, key, owner);
    this.kind = kind;
    this.node = node;
  }
}
