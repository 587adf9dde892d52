package dev.satsuma.cache.internal.size;

import static dev.satsuma.cache.internal.size.SizeEstimator.VISIT_LIMIT;
import static dev.satsuma.cache.internal.size.SizeEstimator.sizeOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.testing.Logs;
import java.io.ByteArrayInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.StringWriter;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.FutureTask;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

@SuppressWarnings({"serial", "UnusedVariable", "UnusedMethod", "ArrayRecordComponent"})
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
      rows.add(IntStream.range(1000, 1000 + VISIT_LIMIT / 3).mapToObj(Long::valueOf).toList());
    }
    assertThat(sizeOf(rows)).isCloseTo(4 * sizeOf(rows.get(0)), withinPercentage(5));
  }

  @Test
  void largeElementsBehindManySmallOnesAreSampled() {
    List<Object> small = new ArrayList<>();
    IntStream.range(1000, 1000 + VISIT_LIMIT).forEach(small::add);
    List<Object> large = IntStream.range(0, 600).<Object>mapToObj(i -> new byte[PAYLOAD]).toList();
    long sum = sizeOf(small) + sizeOf(large);
    assertThat(sizeOf(List.of(small, large))).isCloseTo(sum, withinPercentage(5));
    assertThat(sizeOf(List.of(small, large.toArray()))).isCloseTo(sum, withinPercentage(5));
    small.addAll(large);
    assertThat(sizeOf(small)).isCloseTo(sum, withinPercentage(50));
  }

  @Test
  void whatAllElementsShareIsNotMultiplied() {
    assertThat(sizeOf(Collections.nCopies(Integer.MAX_VALUE, new byte[PAYLOAD])))
        .isBetween(10_000L, 11_000L);
  }

  @Test
  void aCollectionThatChangesWhileItIsReadIsExtrapolated() {
    Iterator<Integer> readBeforeEachChange = List.of(0, 0, 3).iterator();
    Iterable<Object> changing =
        () -> {
          int read = readBeforeEachChange.next();
          return IntStream.range(0, 100)
              .<Object>mapToObj(
                  i -> {
                    if (i == read) {
                      throw new ConcurrentModificationException();
                    }
                    return new byte[PAYLOAD];
                  })
              .iterator();
        };
    Traversal traversal = new Traversal();
    traversal.visitElements(changing, 100);
    assertThat(traversal.bytes()).isEqualTo(100 * sizeOf(new byte[PAYLOAD]));
  }

  @Test
  void theSpareSlotsOfAHashTableAreCounted() {
    Map<Object, Object> map = new HashMap<>(1 << 16);
    map.put(1, 1);
    Set<Object> set = new HashSet<>(1 << 16);
    set.add(1);
    set.clear();
    for (Object value : List.of(map, map.values(), set)) {
      assertThat(sizeOf(value)).isCloseTo(sizeOf(new Object[1 << 16]), withinPercentage(1));
    }
    assertThat(sizeOf(new HashMap<>(1 << 16))).isLessThan(100);
  }

  @Test
  void theJdksOtherHoldersAreSeenInto() {
    Map<String, byte[]> map = new HashMap<>(Map.of("key", new byte[PAYLOAD]));
    String text = "x".repeat(PAYLOAD);
    Object[] values = {
      map.entrySet(),
      map.entrySet().iterator().next(),
      new PriorityBlockingQueue<>(List.of(text)),
      new ByteArrayInputStream(new byte[PAYLOAD]),
      new StringWriter().append(text),
      new StringJoiner(",").add(text),
      FloatBuffer.allocate(PAYLOAD / 4),
      LongBuffer.allocate(PAYLOAD / 8).asReadOnlyBuffer()
    };
    for (Object value : values) {
      assertThat(sizeOf(value)).as(value.getClass().getName()).isBetween(10_000L, 11_000L);
    }
  }

  @Test
  void aJdkClassThatMayHideMuchIsWarnedOf() throws Exception {
    try (Logs logs = Logs.capture()) {
      sizeOf(List.of(new FutureTask<>(() -> 1), UUID.randomUUID(), Instant.EPOCH));
      assertThat(logs.messages()).singleElement().asString().contains("FutureTask", "weigher");
    }
  }

  @Test
  void aRangeOfASetComparesNoneOfTheApplicationsObjects() {
    AtomicInteger comparisons = new AtomicInteger();
    record Rank(int value, byte[] payload, AtomicInteger count) implements Comparable<Rank> {
      @Override
      public int compareTo(Rank other) {
        count.incrementAndGet();
        return Integer.compare(value, other.value);
      }
    }
    for (NavigableSet<Rank> set : List.of(new TreeSet<Rank>(), new ConcurrentSkipListSet<Rank>())) {
      IntStream.range(0, 9).forEach(i -> set.add(new Rank(i, new byte[PAYLOAD], comparisons)));
      List<Object> ranges =
          List.of(
              set.headSet(set.last(), true),
              set.tailSet(set.first(), false),
              set.subSet(set.first(), set.last()));
      comparisons.set(0);
      ranges.forEach(SizeEstimator::sizeOf);
      assertThat(sizeOf(set)).isGreaterThan(9 * PAYLOAD);
      assertThat(comparisons).hasValue(0);
    }
    assertThat(sizeOf(new TreeSet<>(Set.of("a".repeat(PAYLOAD))).headSet("b")))
        .isGreaterThan(PAYLOAD);
  }

  /** A program that fails if sizing a view or a wrapper runs the application's code. */
  static final class Views {
    static final class Replaced extends ArrayList<Object> {
      private Object writeReplace() {
        throw ran();
      }
    }

    static Object wrapper() {
      Replaced list = new Replaced();
      list.add(new byte[PAYLOAD]);
      return Collections.synchronizedList(Collections.unmodifiableList(list));
    }

    public static void main(String[] args) {
      AtomicInteger comparisons = new AtomicInteger();
      TreeSet<String> set =
          new TreeSet<>(
              (a, b) -> {
                comparisons.incrementAndGet();
                return a.compareTo(b);
              });
      Collections.addAll(set, "a", "z".repeat(PAYLOAD));
      List<Object> views = List.of(wrapper(), set.headSet("b"), new ArrayList<>(set).subList(0, 1));
      comparisons.set(0);
      if (views.stream().anyMatch(view -> sizeOf(view) < PAYLOAD) || comparisons.get() > 0) {
        throw ran();
      }
    }
  }

  @Test
  void fromJdk24AWrapperRunsNoWriteReplace() {
    assumeTrue(Runtime.version().feature() >= 24);
    assertThat(sizeOf(Views.wrapper())).isBetween(10_000L, 11_000L);
  }

  @Test
  void withJavaUtilOpenViewsAndWrappersAreReadThroughTheirFields() throws Exception {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                Views.class.getName())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(jvm.getInputStream().readAllBytes(), UTF_8)).doesNotContain("cannot see");
    assertThat(jvm.waitFor()).isZero();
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
