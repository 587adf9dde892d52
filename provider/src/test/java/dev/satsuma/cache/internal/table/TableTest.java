package dev.satsuma.cache.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Task;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TableTest {
  private static final class Item extends Slot {
    Item(int hash, Object key) {
      super(hash, key);
    }
  }

  private record Unordered(int id) {}

  /** Keys of three classes, one of which has no order. */
  private static Object key(int id) {
    return switch (id % 3) {
      case 0 -> id;
      case 1 -> "key" + id;
      default -> new Unordered(id);
    };
  }

  @Property(tries = 60, seed = "1")
  void aTableAgreesWithAHashMapHoweverItsKeysCollide(@ForAll long seed) {
    Random random = new Random(seed);
    int[] hashes = random.ints(1 << random.nextInt(10)).toArray();
    int mask = random.nextBoolean() ? -1 : 0xFF;
    Table<Item> table = new Table<>(random.nextInt(20), false);
    Map<Object, Item> model = new HashMap<>();
    for (int i = 0; i < 2000; i++) {
      int id = random.nextInt(300);
      Item item = new Item(hashes[id % hashes.length] & mask, key(id));
      Item old = model.get(item.key);
      assertThat(table.find(item.hash, item.key)).isSameAs(old);
      if (old == null) {
        table.add(item);
        model.put(item.key, item);
      } else if (random.nextBoolean()) {
        table.replace(old, item);
        model.put(item.key, item);
      } else {
        table.remove(old);
        model.remove(item.key);
      }
    }
    assertThat(table.size()).isEqualTo(model.size());
    assertThat(table.snapshot()).hasSize(model.size());
    assertThat(new HashSet<>(table.snapshot())).isEqualTo(new HashSet<>(model.values()));
  }

  @Test
  void aReaderThatIsOvertakenByGrowthStillFindsItsKey() {
    Table<Item> table = new Table<>(0, false);
    Item sought = new Item(7, "sought");
    table.add(new Item(7, "first"));
    table.add(sought);
    Object growsTheTable =
        new Object() {
          @Override
          public boolean equals(Object other) {
            if (table.size() == 2) {
              new Random(1).ints(500).forEach(hash -> table.add(new Item(hash, hash)));
            }
            return "sought".equals(other);
          }

          @Override
          public int hashCode() {
            return 7;
          }
        };
    assertThat(table.find(7, growsTheTable)).isSameAs(sought);
  }

  @Test
  void aChainKeepsItsOldestKeysFirstThroughGrowth() {
    Table<Item> table = new Table<>(0, false);
    List<Item> chain = IntStream.of(5, 9, 1, 7).mapToObj(hash -> new Item(hash, hash)).toList();
    chain.forEach(table::add);
    new Random(1).ints(500).forEach(hash -> table.add(new Item(hash, hash)));
    assertThat(table.snapshot()).startsWith(chain.toArray(Item[]::new));
  }

  /** The keys share one chain, from which each doubling of the table splits one of them. */
  @Test
  void readersNeverMissAKeyWhileGrowthSplitsItsChain() {
    AtomicReference<Table<Item>> current = new AtomicReference<>(chainOf(new Item(0, 0)));
    Task<Void> writer =
        Task.run(
            () -> {
              for (int round = 0; round < 20_000; round++) {
                Table<Item> table = chainOf(new Item(0, 0));
                current.set(table);
                for (int i = 1; i < 100; i++) {
                  Item passing = new Item(Integer.reverse(2 * i + 1), -i);
                  table.add(passing);
                  if (i % 3 == 0) {
                    table.remove(passing);
                  }
                }
              }
            });
    int misses = 0;
    do {
      misses += current.get().find(0, 0) == null ? 1 : 0;
    } while (!writer.isDone());
    writer.join();
    assertThat(misses).isZero();
  }

  private static Table<Item> chainOf(Item last) {
    Table<Item> table = new Table<>(0, false);
    for (int shift : new int[] {25, 26, 27}) {
      table.add(new Item(1, "near" + shift));
      table.add(new Item(1 << shift, "far" + shift));
    }
    table.add(last);
    return table;
  }

  @Test
  void aTableOfIdentitiesTellsEqualKeysApart() {
    Table<Item> table = new Table<>(0, true);
    List<Item> items = Stream.generate(() -> new Item(1, new Unordered(0))).limit(30).toList();
    items.forEach(table::add);
    items.forEach(item -> assertThat(table.find(1, item.key)).isSameAs(item));
    assertThat(table.find(1, new Unordered(0))).isNull();
  }
}
