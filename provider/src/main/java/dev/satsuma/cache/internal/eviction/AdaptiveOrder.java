package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One segment's part of the {@link Adaptive} policy: a cold queue in the order of arrival, a hot
 * one in the order of use, and a history of the keys that have left.
 *
 * <p>An entry turns hot if it is used while cold, or if its key returns and was last used more
 * recently than the oldest hot entry. A loop's keys are not, so a loop that is too long for the
 * cache keeps the part of it that is already hot. An entry in frequent use trades its uses for time
 * when it is about to be evicted. All of this happens on the way to a victim, never in a hit.
 */
final class AdaptiveOrder implements Order {
  private static final byte NEW = 0;
  private static final byte COLD = 1;
  private static final byte HOT = 2;

  /** The uses that turn an entry hot. Only those beyond them buy time. */
  private static final int USES_OF_HOT = 2;

  /** Frequency counts for less as probation lengthens, and for nothing from this share on. */
  private static final double RECENCY_ONLY = 1.0 / 3;

  /** A share of the segment, and a few entries, that are more than chance will account for. */
  private static final double MARGIN = 1.0 / 16;

  private static final int MARGIN_ENTRIES = 4;

  private final Adaptive policy;
  private final Probation probation;
  private final int index;
  private final Node cold = Ring.sentinel();
  private final Calendar hot;
  private final History history = new History();

  private int entries;
  private int coldEntries;
  private int additions;

  /** Stops growing once it shows that the cache has room, which it does from the start. */
  private int additionsSinceEviction = Integer.MAX_VALUE;

  private byte lastAddedTo;
  private boolean evicting;
  private double coldTurnover;
  private double hotTurnover;
  private double pulls;

  AdaptiveOrder(Adaptive policy, int index) {
    this.policy = policy;
    this.probation = policy.probation;
    this.index = index;
    this.hot = new Calendar(policy);
  }

  @Override
  public void add(Node node) {
    long ghost = history.take(node.hash);
    if (node.queue == NEW) {
      boolean proven = ghost != Ghost.NONE && judgeReturn(ghost);
      node.uses = (byte) (proven ? Math.min(Adaptive.MOST_USES, Ghost.uses(ghost) + 1) : 1);
      node.queue = isFilling() || proven ? HOT : COLD;
      policy.stampNew(node, additions++);
    } else {
      // It was only taken out while its weight changed or its key was held.
      policy.recordUse(node);
      node.queue = node.uses >= USES_OF_HOT ? HOT : node.queue;
    }
    entries++;
    lastAddedTo = node.queue;
    long now = policy.generation;
    if (node.queue == HOT) {
      hot.add(node);
    } else {
      Ring.insertBefore(cold, node);
      coldEntries++;
      policy.coldEntries.include(index, now);
    }
    policy.allEntries.include(index, now);
  }

  /** Counts an addition. While there is room, a newcomer displaces nothing and need not wait. */
  private boolean isFilling() {
    if (additionsSinceEviction > margin()) {
      additionsSinceEviction = Integer.MAX_VALUE;
      return true;
    }
    additionsSinceEviction++;
    return false;
  }

  /** Learns from a key that has come back, and returns whether it should be hot. */
  private boolean judgeReturn(long ghost) {
    Node oldestHot = firstHot();
    boolean recent = policy.generationOf(Ghost.stamp(ghost)) > lastUse(oldestHot);
    pulls = probation.apply(pulls + pull(ghost, recent || oldestHot == null));
    return recent || oldestHot == null || coldEntries > probation.share() * entries + margin();
  }

  private double pull(long ghost, boolean recent) {
    return switch (Ghost.fate(ghost)) {
      case Ghost.EVICTED_COLD ->
          recent ? Probation.pull(Ghost.turnoverSince(ghost, coldTurnover)) : Probation.FUTILE_PULL;
      case Ghost.EVICTED_HOT -> -Probation.pull(Ghost.turnoverSince(ghost, hotTurnover));
      default -> 0;
    };
  }

  private double margin() {
    return entries * MARGIN + MARGIN_ENTRIES;
  }

  @Override
  public void evicting(Node node) {
    evicting = true;
    additionsSinceEviction = 0;
    history.fit(entries);
    if (node.queue == HOT) {
      hotTurnover += 1.0 / entries;
      history.add(Ghost.of(node, Ghost.EVICTED_HOT, hotTurnover));
    } else {
      coldTurnover += 1.0 / entries;
      history.add(Ghost.of(node, Ghost.EVICTED_COLD, coldTurnover));
    }
  }

  @Override
  public void remove(Node node) {
    // A popular key that expires or is invalidated should not have to prove itself again.
    if (!evicting && node.uses >= USES_OF_HOT) {
      history.add(Ghost.of(node, Ghost.REMOVED, 0));
    }
    evicting = false;
    Ring.unlink(node);
    entries--;
    if (node.queue == COLD) {
      coldEntries--;
    }
  }

  @Override
  public @Nullable Node victim() {
    Node oldestCold = firstCold();
    Node oldestHot = firstHot();
    long coldUse = lastUse(oldestCold);
    long hotUse = lastUse(oldestHot);
    policy.coldEntries.set(index, coldUse);
    policy.allEntries.set(index, Math.min(coldUse, hotUse));
    if (coldUse <= policy.generation - probation.generations()) {
      return oldestCold;
    }
    return coldUse < hotUse || (coldUse == hotUse && lastAddedTo == HOT) ? oldestCold : oldestHot;
  }

  /** Returns the oldest cold entry, after promoting those before it that have been used. */
  private @Nullable Node firstCold() {
    for (Node node; (node = Ring.next(cold)) != cold; ) {
      if (node.uses < USES_OF_HOT) {
        return node;
      }
      Ring.unlink(node);
      coldEntries--;
      node.queue = HOT;
      hot.file(node);
    }
    return null;
  }

  /** Returns the oldest hot entry that cannot buy more time. */
  private @Nullable Node firstHot() {
    Node node = hot.first();
    while (node != null && node.uses > USES_OF_HOT && reprieve(node)) {
      node = hot.first();
    }
    return node;
  }

  /** Makes an entry younger at the price of one use, if it is in danger and frequency counts. */
  private boolean reprieve(Node node) {
    long age = policy.age(node);
    long gain = (long) (age * (1 - probation.share() / RECENCY_ONLY));
    if (gain <= 0 || 2 * age < policy.greatestAge()) {
      return false;
    }
    node.uses--;
    node.stamp = (char) (policy.generation - age + gain);
    Ring.unlink(node);
    hot.file(node);
    return true;
  }

  private long lastUse(@Nullable Node node) {
    return node == null ? Frontier.EMPTY : policy.generationOf(node.stamp);
  }

  @Override
  public void forEach(ObjLongConsumer<Node> action) {
    Ring.forEach(cold, node -> action.accept(node, heat(node)));
    hot.forEach((node, recency) -> action.accept(node, heat(node)));
  }

  /** Ranks by uses and then by age, where any hot entry is above those still on probation. */
  private long heat(Node node) {
    long rank = node.queue == HOT ? Math.max(USES_OF_HOT, node.uses) : node.uses;
    return (rank << Character.SIZE) - policy.age(node);
  }
}
