package dev.satsuma.cache.internal.sizing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MiniTableTest {
  @Test
  void itAgreesWithAMapThroughAdditionsAndRemovals() {
    Random random = new Random(1);
    int[] hashes = random.ints(250).toArray();
    MiniTable table = new MiniTable();
    Map<Integer, Integer> expected = new HashMap<>();
    for (int i = 0; i < 50_000; i++) {
      int hash = hashes[random.nextInt(hashes.length)];
      int entry = table.find(hash);
      assertThat(entry).isEqualTo(expected.getOrDefault(hash, MiniTable.NONE));
      if (entry == MiniTable.NONE) {
        expected.put(hash, table.add(hash));
      } else if (random.nextInt(8) == 0) {
        table.remove(entry);
        expected.remove(hash);
      }
    }
    assertThat(table.size()).isEqualTo(expected.size());
    assertThat(expected.values()).doesNotHaveDuplicates();
    assertThat(table.numbers()).isLessThanOrEqualTo(hashes.length);
  }
}
