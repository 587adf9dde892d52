package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.table.Node;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GenerationClockTest {
  private static final int ENTRIES = 2048;

  private final GenerationClock clock = new GenerationClock(1);
  private final GenerationClock.SegmentCounter counter = clock.newCounter(0);
  private final List<Node> nodes = new ArrayList<>();

  @BeforeEach
  void fill() {
    for (int i = 0; i < ENTRIES; i++) {
      nodes.add(new Node(i * 0x61C88647, i));
      counter.inserted(nodes.get(i));
    }
  }

  /** Returns the share of the hits that wrote to their entry. */
  private double read(List<Node> entries, int rounds) {
    double writes = 0;
    for (int round = 0; round < rounds; round++) {
      writes += entries.stream().filter(clock::recordUse).count();
    }
    return writes / rounds / entries.size();
  }

  private void replace(int entries) {
    for (Node node : nodes.subList(0, entries)) {
      counter.inserted(node);
      counter.removed();
    }
  }

  @Test
  void aTurnoverOfTheEntriesTakesAbout64Generations() {
    long before = clock.now();
    replace(ENTRIES);
    assertThat(clock.now() - before).isBetween(62L, 66L);
  }

  @Test
  void repeatedHitsEndAGenerationInAboutFourHitsPerEntry() {
    long before = clock.now();
    read(nodes.subList(0, 1), 100 * ENTRIES);
    assertThat(clock.now() - before).isBetween(23L, 27L);
  }

  @Test
  void anIdleClockWritesToFewEntriesUntilInsertionsResume() {
    read(nodes, GenerationClock.IDLE_AFTER);
    assertThat(read(nodes, 600)).isLessThan(0.02);

    replace(ENTRIES / 32);
    assertThat(read(nodes, 10)).isGreaterThan(0.9);
  }

  @Test
  void anIdleClockRecordsTheFirstUseOfAnEntryThatWasLongUnused() {
    read(nodes.subList(0, 10), 60 * ENTRIES);
    assertThat(read(nodes.subList(10, ENTRIES / 2), 1)).isEqualTo(1);
  }

  @Test
  void theInsertionAfterManyRemovalsBeginsAGenerationOfTheNewLength() {
    long before = clock.now();
    for (int i = 0; i < ENTRIES - 100; i++) {
      counter.removed();
    }
    assertThat(clock.now()).isEqualTo(before);
    replace(1);
    assertThat(clock.now()).isEqualTo(before + 1);
    assertThat(clock.insertionsPerGeneration()).isEqualTo(2);
  }
}
