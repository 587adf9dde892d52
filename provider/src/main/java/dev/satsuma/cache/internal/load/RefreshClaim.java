package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.LoadClaim;
import dev.satsuma.cache.internal.expiry.Backoff;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.function.Consumer;

/**
 * The claim of a refresh. A write or an eviction cancels it, and readers go on with the old value.
 * While it stands its entry looks fresh, so that hits stay free of locks.
 */
final class RefreshClaim<K> extends LoadClaim {
  private final K key;
  private final Backoff backoff;
  private final Consumer<RefreshClaim<K>> whenEnded;
  private final long dueAt;

  /** Takes an action to run under the segment's lock when the claim ends. */
  RefreshClaim(K key, Node node, Backoff backoff, Consumer<RefreshClaim<K>> whenEnded) {
    super(node.hash, key, node);
    this.key = key;
    this.backoff = backoff;
    this.whenEnded = whenEnded;
    this.dueAt = node instanceof TimedNode.Extended timed ? timed.refreshAt : Lifetimes.FOREVER;
  }

  K key() {
    return key;
  }

  @Override
  public boolean isRefresh() {
    return true;
  }

  /** Makes the entry look fresh, once the claim is in its table. */
  void enteredLocked() {
    if (node() instanceof TimedNode.Extended timed) {
      timed.refreshAt = Lifetimes.FOREVER;
    }
  }

  /** Undoes {@link #enteredLocked}. A new value is always stored after this, with its own time. */
  @Override
  protected void endedLocked() {
    if (node() instanceof TimedNode.Extended timed) {
      timed.refreshAt = dueAt;
    }
    whenEnded.accept(this);
  }

  /** The next read retries a first failure. After more in a row, the pauses double. */
  @Override
  public void failedLocked(long now) {
    if (node() instanceof TimedNode.Extended timed) {
      timed.failures = Backoff.increment(timed.failures);
      if (timed.failures > 1 && backoff.longest() > 0) {
        timed.refreshAt = Math.max(dueAt, backoff.endOfPause(timed.failures - 1, now));
      }
    }
  }
}
