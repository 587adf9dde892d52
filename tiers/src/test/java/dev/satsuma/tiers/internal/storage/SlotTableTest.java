package dev.satsuma.tiers.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.tiers.internal.storage.SlotTable.Slot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SlotTableTest {
  @Test
  void itAgreesWithAListAsItGrowsAndShrinksAmongCollidingHashes() {
    SplittableRandom random = new SplittableRandom(1);
    long[] highHalves = random.longs(200).map(bits -> bits << 32).toArray();
    SlotTable table = new SlotTable();
    List<Slot> model = new ArrayList<>();
    for (int step = 1; step <= 12_000; step++) {
      long hash = highHalves[random.nextInt(highHalves.length)] | random.nextInt(3);
      boolean growing = step / 2000 % 2 == 0;
      if (model.isEmpty() || random.nextInt(4) < (growing ? 3 : 1)) {
        int expiry = step > 500 && random.nextBoolean() ? random.nextInt(100) : SlotTable.NO_EXPIRY;
        model.add(new Slot(hash, step, expiry));
        table.add(hash, step, expiry);
      } else {
        Slot gone = model.remove(random.nextInt(model.size()));
        table.remove(table.find(gone.hash(), gone.location()));
      }

      assertThat(table.candidates(hash))
          .containsExactlyInAnyOrder(
              model.stream()
                  .filter(slot -> matches(slot.hash(), hash))
                  .mapToLong(Slot::location)
                  .toArray());
      if (step % 100 == 0) {
        int second = random.nextInt(100);
        Set<Slot> due = new HashSet<>();
        table.forEachDue(second, (h, location, expiry) -> due.add(new Slot(h, location, expiry)));
        assertThat(due)
            .isEqualTo(Set.copyOf(model.stream().filter(slot -> slot.expiry() <= second).toList()));
      }
    }
  }

  private static boolean matches(long a, long b) {
    return a >> 32 == b >> 32 && (a == b || (int) a == 0 || (int) b == 0);
  }
}
