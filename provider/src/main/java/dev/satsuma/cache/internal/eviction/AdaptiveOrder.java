package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One segment's part of the adaptive policy: a cold queue in the order of arrival, a hot one in the
 * order of use, and the ghosts of keys that have left.
 *
 * <p>An entry turns hot if it is used while cold, or if its key returns and was last used more
 * recently than the oldest hot entry. A loop's keys are not, so a loop that is too long for the
 * cache keeps the part of it that is already hot. An entry in frequent use gets a second chance for
 * each use that it has counted. Entries change queues in the search for a victim, never in a hit.
 */
final class AdaptiveOrder implements EvictionOrder {
  private static final byte NEW = 0;
  private static final byte COLD = 1;
  private static final byte HOT = 2;

  /** More would keep an entry for too long after its popularity has passed. */
  static final int MOST_USES = 7;

  /** The uses that turn an entry hot. Each one beyond them is a second chance. */
  private static final int USES_OF_HOT = 2;

  /** Frequency counts for less as probation lengthens, and for nothing from this share on. */
  private static final double RECENCY_ONLY = 1.0 / 3;

  /** A second chance that would gain less than this share of a generation is not given. */
  private static final double LEAST_GAIN = 0.9;

  /** Counts in a segment vary by chance, by less than this share of it plus a few entries. */
  private static final double MARGIN = 1.0 / 16;

  private static final int MARGIN_ENTRIES = 4;

  private final int segment;
  private final GenerationClock clock;
  private final GenerationClock.SegmentCounter entries;
  private final Probation probation;
  private final SegmentAges coldAges;
  private final SegmentAges allAges;
  private final Node cold = NodeList.sentinel();
  private final GenerationQueue hot;
  private final GhostTable ghosts = new GhostTable();

  private int coldEntries;

  /** Beyond {@link #margin}, this shows that the cache has room, as it has at the start. */
  private int additionsSinceEviction = Integer.MAX_VALUE;

  private byte lastAddedTo;
  private boolean evicting;

  /** The evictions from each queue so far, in units of the segment's size. */
  private double coldTurnover;

  private double hotTurnover;
  private double savedAdjustment;

  AdaptiveOrder(
      int segment,
      GenerationClock clock,
      GenerationQueue hot,
      Probation probation,
      SegmentAges coldAges,
      SegmentAges allAges) {
    this.segment = segment;
    this.clock = clock;
    this.entries = clock.newCounter(segment);
    this.probation = probation;
    this.coldAges = coldAges;
    this.allAges = allAges;
    this.hot = hot;
  }

  /** Counts a use, without a lock. A burst says little, so those of one generation count once. */
  static void recordUse(GenerationClock clock, Node node) {
    if (clock.recordUse(node)) {
      int uses = node.uses;
      if (uses < MOST_USES) {
        node.uses = (byte) (uses + 1);
      }
    }
  }

  @Override
  public void add(Node node) {
    long ghost = ghosts.take(node.keyHash());
    if (node.queue() == NEW) {
      boolean promoted = ghost != Ghost.NONE && onGhostHit(ghost);
      node.uses = (byte) (promoted ? Math.min(MOST_USES, Ghost.uses(ghost) + 1) : 1);
      node.setQueue(isFilling() || promoted ? HOT : COLD);
      entries.inserted(node);
    } else {
      // It was only taken out while its weight changed or its key was held.
      entries.returned();
      recordUse(clock, node);
      node.setQueue(node.uses >= USES_OF_HOT ? HOT : node.queue());
    }
    lastAddedTo = node.queue();
    long now = clock.now();
    probation.added(node.weight());
    if (node.queue() == HOT) {
      hot.addLast(node);
    } else {
      NodeList.insertBefore(cold, node);
      coldEntries++;
      coldAges.include(segment, now);
    }
    allAges.include(segment, now);
  }

  /** Counts an addition. While there is room, a new entry displaces nothing, so it is hot. */
  private boolean isFilling() {
    if (additionsSinceEviction > margin()) {
      additionsSinceEviction = Integer.MAX_VALUE;
      return true;
    }
    additionsSinceEviction++;
    return false;
  }

  /** Adjusts probation for a key that has come back, and returns whether it should be hot. */
  private boolean onGhostHit(long ghost) {
    Node oldestHot = firstHot();
    boolean recent = clock.generationOf(Ghost.stamp(ghost)) > lastUse(oldestHot);
    savedAdjustment =
        probation.adjust(savedAdjustment + adjustment(ghost, recent || oldestHot == null));
    return recent
        || oldestHot == null
        || coldEntries > probation.share() * entries.count() + margin();
  }

  private double adjustment(long ghost, boolean recent) {
    return switch (Ghost.cause(ghost)) {
      case Ghost.EVICTED_COLD ->
          recent ? Probation.adjustment(Ghost.turnoverSince(ghost, coldTurnover)) : Probation.DECAY;
      case Ghost.EVICTED_HOT -> -Probation.adjustment(Ghost.turnoverSince(ghost, hotTurnover));
      default -> 0;
    };
  }

  private double margin() {
    return entries.count() * MARGIN + MARGIN_ENTRIES;
  }

  @Override
  public void evicting(Node node) {
    evicting = true;
    additionsSinceEviction = 0;
    ghosts.fit(entries.count());
    if (node.queue() == HOT) {
      hotTurnover += 1.0 / entries.count();
      ghosts.add(Ghost.of(node, Ghost.EVICTED_HOT, hotTurnover));
    } else {
      coldTurnover += 1.0 / entries.count();
      ghosts.add(Ghost.of(node, Ghost.EVICTED_COLD, coldTurnover));
    }
  }

  @Override
  public void remove(Node node) {
    // A popular key that expires or is invalidated should not have to prove itself again.
    if (!evicting && node.uses >= USES_OF_HOT) {
      ghosts.add(Ghost.of(node, Ghost.REMOVED, 0));
    }
    evicting = false;
    NodeList.unlink(node);
    entries.removed();
    if (node.queue() == COLD) {
      coldEntries--;
    }
  }

  @Override
  public @Nullable Node victim() {
    Node oldestCold = firstCold();
    Node oldestHot = firstHot();
    long coldUse = lastUse(oldestCold);
    long hotUse = lastUse(oldestHot);
    coldAges.set(segment, coldUse);
    allAges.set(segment, Math.min(coldUse, hotUse));
    if (coldUse <= probation.lastDueGeneration()) {
      return oldestCold;
    }
    // In a tie, the queue that was added to last may hold only the entry that is being written.
    return coldUse < hotUse || (coldUse == hotUse && lastAddedTo == HOT) ? oldestCold : oldestHot;
  }

  /** Returns the oldest cold entry, after promoting those before it that have been used. */
  private @Nullable Node firstCold() {
    for (Node node; (node = NodeList.next(cold)) != cold; ) {
      if (node.uses < USES_OF_HOT) {
        return node;
      }
      NodeList.unlink(node);
      coldEntries--;
      node.setQueue(HOT);
      hot.insert(node);
    }
    return null;
  }

  /** Returns the oldest hot entry that gets no second chance. */
  private @Nullable Node firstHot() {
    Node node = hot.first();
    while (node != null && node.uses > USES_OF_HOT && giveSecondChance(node)) {
      node = hot.first();
    }
    return node;
  }

  /**
   * Makes an entry younger at the price of one use, if it is among the oldest and frequency counts.
   */
  private boolean giveSecondChance(Node node) {
    long age = clock.age(node);
    double gain = age * (1 - probation.share() / RECENCY_ONLY);
    if (gain < LEAST_GAIN || 2 * age < allAges.greatestAge(clock.now())) {
      return false;
    }
    node.uses--;
    // A gain of less than a generation still takes the entry behind those that it ties with.
    node.stamp = (char) (clock.now() - age + (long) gain);
    NodeList.unlink(node);
    hot.insert(node);
    return true;
  }

  private long lastUse(@Nullable Node node) {
    return node == null ? SegmentAges.EMPTY : clock.generationOf(node.stamp);
  }

  @Override
  public void forEach(ObjLongConsumer<Node> action) {
    NodeList.forEach(cold, node -> action.accept(node, rank(node)));
    hot.forEach((node, recency) -> action.accept(node, rank(node)));
  }

  /** Ranks by uses and then by age, where any hot entry is above those still on probation. */
  private long rank(Node node) {
    long uses = node.queue() == HOT ? Math.max(USES_OF_HOT, node.uses) : node.uses;
    return (uses << Character.SIZE) - clock.age(node);
  }
}
