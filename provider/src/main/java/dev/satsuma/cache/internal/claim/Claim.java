package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/**
 * The right to decide a key's next value while user code runs outside the segment's lock. This
 * class itself is an exclusive claim: writes and loads wait for it, and its entry stays until it
 * ends. Its state belongs to a {@link ClaimTable}.
 */
public class Claim extends OwnedLatch {
  enum State {
    /** In its table. */
    STANDING,

    /** Set aside for an exclusive claim that may yet change nothing, or for a later load. */
    SUSPENDED,

    ENDED
  }

  private final @Nullable Node node;

  State state = State.STANDING;

  /** The load or refresh that this claim has set aside, and which ends with it. */
  @Nullable Claim suspended;

  public Claim(int hash, Object key, @Nullable Node node, @Nullable Thread owner) {
    super(hash, key, owner);
    this.node = node;
  }

  /** Returns the entry that was live when the claim was taken. */
  public final @Nullable Node node() {
    return node;
  }

  public boolean isExclusive() {
    return true;
  }

  /** Returns whether the claim may commit. It needs the segment's lock. */
  public final boolean isStandingLocked() {
    return state == State.STANDING;
  }

  public final boolean hasEndedLocked() {
    return state == State.ENDED;
  }

  /** Called under the segment's lock when the claim ends, whether or not it has committed. */
  protected void endedLocked() {}
}
