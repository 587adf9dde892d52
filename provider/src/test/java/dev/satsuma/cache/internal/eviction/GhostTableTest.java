package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.table.Node;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GhostTableTest {
  private final GhostTable ghosts = new GhostTable();

  private static long ghost(int hash) {
    return Ghost.of(new Node(hash, "key"), Ghost.EVICTED_COLD, 0);
  }

  private long recall(int[] hashes) {
    return Arrays.stream(hashes).filter(hash -> ghosts.take(hash) != Ghost.NONE).count();
  }

  @Test
  void aGhostKeepsEachFieldAtItsGreatestValue() {
    Node node = new Node(-1, "key");
    node.stamp = Character.MAX_VALUE;
    node.uses = AdaptiveOrder.MOST_USES;
    long ghost = Ghost.of(node, Ghost.EVICTED_HOT, 15.75);
    assertThat(Ghost.hash(ghost)).isEqualTo(-1);
    assertThat(Ghost.stamp(ghost)).isEqualTo(Character.MAX_VALUE);
    assertThat(Ghost.uses(ghost)).isEqualTo(AdaptiveOrder.MOST_USES);
    assertThat(Ghost.cause(ghost)).isEqualTo(Ghost.EVICTED_HOT);
    assertThat(Ghost.turnoverSince(ghost, 16.25)).isEqualTo(0.5);
  }

  @Test
  void nothingIsKeptBeforeTheFirstEviction() {
    ghosts.add(ghost(1));
    assertThat(ghosts.take(1)).isEqualTo(Ghost.NONE);
  }

  @Test
  void aGhostIsTakenOnceEvenIfItsHashIsZero() {
    ghosts.fit(10);
    ghosts.add(ghost(0));
    assertThat(ghosts.take(0)).isEqualTo(ghost(0)).isNotEqualTo(Ghost.NONE);
    assertThat(ghosts.take(0)).isEqualTo(Ghost.NONE);
  }

  @Test
  void itHoldsThreeGhostsAnEntryAndPrefersTheNewest() {
    int[] hashes = new Random(4).ints(20_000).toArray();
    ghosts.fit(1000);
    Arrays.stream(hashes).forEach(hash -> ghosts.add(ghost(hash)));
    assertThat(recall(Arrays.copyOfRange(hashes, 19_900, 20_000))).isEqualTo(100);
    assertThat(recall(hashes)).isBetween(2890L, 2910L);
  }

  @Test
  void growingKeepsTheGhosts() {
    int[] hashes = new Random(5).ints(100).toArray();
    ghosts.fit(1000);
    Arrays.stream(hashes).forEach(hash -> ghosts.add(ghost(hash)));
    ghosts.fit(2000);
    assertThat(recall(hashes)).isEqualTo(100);
  }
}
