package dev.satsuma.cache.internal.size;

import static dev.satsuma.cache.internal.size.SizeEstimator.VISIT_LIMIT;
import static dev.satsuma.cache.internal.size.SizeEstimator.sizeOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.satsuma.testing.Logs;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"serial", "UnusedVariable", "UnusedMethod"})
class SizeEstimatorTest {
  private static final int PAYLOAD = 10_000;

  private static Error ran() {
    return new AssertionError("Application code ran");
  }

  static final class LazyList extends AbstractList<Object> implements Serializable {
    final byte[] loaded = new byte[PAYLOAD];

    @Override
    public Object get(int index) {
      throw ran();
    }

    @Override
    public int size() {
      throw ran();
    }

    private void writeObject(ObjectOutputStream out) {
      throw ran();
    }
  }

  static class GuardedList extends ArrayList<Object> {
    @Override
    public Object[] toArray() {
      throw ran();
    }

    @Override
    public Iterator<Object> iterator() {
      throw ran();
    }

    @Override
    public int size() {
      throw ran();
    }
  }

  static final class GuardedMap extends HashMap<Object, Object> {
    @Override
    public void forEach(BiConsumer<Object, Object> action) {
      throw ran();
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
      throw ran();
    }

    @Override
    public int size() {
      throw ran();
    }
  }

  record GuardedRecord(Object content) {
    @Override
    public Object content() {
      throw ran();
    }

    @Override
    public boolean equals(Object other) {
      throw ran();
    }

    @Override
    public int hashCode() {
      throw ran();
    }
  }

  static final class Link {
    Object next;

    Link(Object next) {
      this.next = next;
    }
  }

  @Test
  void contentsAreFoundWithoutRunningTheApplicationsMethods() {
    byte[] payload = new byte[PAYLOAD];
    GuardedList list = new GuardedList() {};
    list.add(payload);
    GuardedMap map = new GuardedMap();
    map.put("key", payload);
    Object proxy =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {List.class},
            (self, method, arguments) -> {
              throw new AssertionError("Application code ran, with " + payload.length);
            });
    Object[] values = {
      new LazyList(),
      list,
      map,
      proxy,
      new GuardedRecord(payload),
      Optional.of(new LazyList()),
      Collections.unmodifiableList(new LazyList()),
      Collections.synchronizedCollection(Collections.unmodifiableList(list)),
      Collections.checkedMap(map, Object.class, Object.class),
      Collections.unmodifiableList((List<?>) proxy),
      new BigDecimal(1) {
        final byte[] more = payload;

        @Override
        public BigInteger unscaledValue() {
          throw ran();
        }
      }
    };
    for (Object value : values) {
      assertThat(sizeOf(value)).as(value.getClass().getName()).isBetween(10_000L, 11_000L);
    }
  }

  @Test
  void aViewThatCannotBeReadSafelyIsWarnedOfOnce() {
    try (Logs logs = Logs.capture()) {
      for (int i = 0; i < 2; i++) {
        assertThat(sizeOf(new TreeMap<>(Map.of(1, 1)).descendingMap())).isPositive();
      }
      assertThat(logs.messages())
          .singleElement()
          .asString()
          .contains("TreeMap", "plain collection");
    }
  }

  @Test
  void anObjectIsCountedOnceHoweverItIsReached() {
    Link ring = new Link(null);
    ring.next = new Link(ring);
    assertThat(sizeOf(ring)).isEqualTo(2 * sizeOf(new Link(null)));

    Object[] distinct = IntStream.range(0, 500).mapToObj(i -> new byte[100]).toArray();
    Object[] twice = Arrays.copyOf(distinct, 1000);
    System.arraycopy(distinct, 0, twice, 500, 500);
    assertThat(sizeOf(twice)).isEqualTo(sizeOf(Arrays.copyOf(distinct, 1000)));
  }

  @Test
  void itStopsAtWhatTheApplicationShares() {
    Object[] shared = {
      String.class, getClass().getClassLoader(), Thread.currentThread(), DayOfWeek.MONDAY
    };
    assertThat(sizeOf(shared)).isEqualTo(sizeOf(new Object[shared.length]));
  }

  @Test
  void aLongChainNeedsNoStackAndIsCutAtTheLimit() {
    Link chain = null;
    long link = sizeOf(new Link(null));
    for (int length = 1; length <= 3 * VISIT_LIMIT; length++) {
      chain = new Link(chain);
      if (length == VISIT_LIMIT / 2) {
        assertThat(sizeOf(chain)).isEqualTo(length * link);
      }
    }
    assertThat(sizeOf(chain)).isBetween(VISIT_LIMIT * link, (VISIT_LIMIT + 1) * link);
  }

  @Test
  void collectionsBeyondTheLimitAreExtrapolated() {
    List<List<Long>> rows = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      rows.add(IntStream.range(1000, 1000 + VISIT_LIMIT * 2 / 3).mapToObj(Long::valueOf).toList());
    }
    assertThat(sizeOf(rows)).isCloseTo(4 * sizeOf(rows.get(0)), withinPercentage(5));
  }

  @Test
  void aValueWhoseMethodsThrowStillGetsASize() {
    List<Object> list = new ArrayList<>(List.of(1, 2));
    List<Object> stale = list.subList(0, 1);
    list.add(3);
    assertThat(sizeOf(stale)).isPositive();
    assertThat(sizeOf(CompletableFuture.failedFuture(new IllegalStateException()))).isPositive();
  }
}
