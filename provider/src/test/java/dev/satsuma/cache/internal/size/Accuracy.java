package dev.satsuma.cache.internal.size;

import static java.util.stream.Collectors.toMap;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.Vector;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.openjdk.jol.info.GraphLayout;

/** A program that prints each sample's estimate over JOL's measure, in the JVM that runs it. */
@SuppressWarnings({
  "JdkObsolete",
  "JavaUtilDate",
  "serial",
  "UnusedVariable",
  "UnnecessaryStringBuilder"
})
final class Accuracy {
  record Line(String product, int quantity, BigDecimal price) {}

  static class Entity {
    long id = 7;
    boolean active;
    String name = "Ada Lovelace";
  }

  static final class Order extends Entity {
    Date placed = new Date();
    LocalDateTime due = LocalDateTime.of(2030, 1, 2, 3, 4);
    UUID token = new UUID(1, 2);
    List<Object> lines = new ArrayList<>();
    Order self = this;
  }

  static final class Attributes extends LinkedHashMap<String, Long> {}

  static final class Names extends ArrayList<String> {}

  static final class Tags extends HashSet<String> {}

  private final Map<String, Object> samples = new LinkedHashMap<>();

  public static void main(String[] args) {
    Accuracy accuracy = new Accuracy();
    accuracy.addValues();
    for (int size : new int[] {1, 3, 12, 13, 100, 700}) {
      accuracy.addCollections(size);
    }
    accuracy.samples.forEach(
        (name, sample) -> {
          long measured = GraphLayout.parseInstance(sample).totalSize();
          System.out.println(
              "RATIO " + (double) SizeEstimator.sizeOf(sample) / measured + " " + name);
        });
  }

  private void addValues() {
    Order order = new Order();
    for (int i = 0; i < 3; i++) {
      order.lines.add(new Line("product-" + i, i, BigDecimal.valueOf(1999 + i, 2)));
    }
    List<Object> values =
        List.of(
            "",
            "key-1",
            "Bücher",
            "книга о кэшах и памяти",
            "x".repeat(20_000),
            "x".repeat(20_000) + "€",
            new StringBuilder("some text"),
            123_456L,
            new byte[1],
            new byte[20_000],
            new int[30][30],
            new String[] {"a", null, "bc"},
            new Object[500],
            new BigDecimal("12.50"),
            new BigDecimal(BigInteger.valueOf(125_000), 2),
            new BigDecimal("1234567890123456789012345.678"),
            BigInteger.TEN.pow(200),
            Instant.ofEpochSecond(5),
            LocalDate.of(2030, 1, 2),
            new Timestamp(5),
            URI.create("https://example.org/books/17?lang=en"),
            BitSet.valueOf(new long[] {1, 2, 3}),
            ByteBuffer.allocate(1000),
            Optional.of("text"),
            new AtomicReference<>(new long[9]),
            CompletableFuture.completedFuture(new long[9]),
            Map.entry("a", "b"),
            Collections.nCopies(1000, "text"),
            new ArrayList<>(Collections.nCopies(1000, order)),
            new HashMap<>(),
            new Entity(),
            order.lines.get(0),
            order);
    values.forEach(value -> samples.put(samples.size() + ": " + value.getClass(), value));
  }

  private void addCollections(int size) {
    List<String> texts = IntStream.range(0, size).mapToObj(i -> "element-" + i).toList();
    Map<String, Long> pairs = texts.stream().collect(toMap(t -> t, t -> (long) t.hashCode()));
    List<Object> containers =
        new ArrayList<>(
            List.of(
                texts,
                new ArrayList<>(texts),
                Arrays.asList(texts.toArray()),
                List.copyOf(texts),
                Set.copyOf(texts),
                Map.copyOf(pairs),
                new HashMap<>(pairs),
                Collections.unmodifiableList(new ArrayList<>(texts)),
                Collections.unmodifiableList(List.copyOf(texts)),
                Collections.unmodifiableMap(Map.copyOf(pairs)),
                Collections.synchronizedMap(new TreeMap<>(pairs)),
                Collections.unmodifiableSet(Collections.synchronizedSet(new HashSet<>(texts)))));
    List<Supplier<Collection<String>>> collections =
        List.of(
            ArrayList::new,
            LinkedList::new,
            Vector::new,
            ArrayDeque::new,
            PriorityQueue::new,
            HashSet::new,
            LinkedHashSet::new,
            TreeSet::new,
            CopyOnWriteArrayList::new,
            ConcurrentLinkedQueue::new,
            ConcurrentHashMap::newKeySet,
            Names::new,
            Tags::new);
    for (var supplier : collections) {
      Collection<String> grown = supplier.get();
      texts.forEach(grown::add);
      containers.add(grown);
    }
    List<Supplier<Map<? super String, ? super Long>>> maps =
        new ArrayList<>(
            List.of(
                HashMap::new,
                LinkedHashMap::new,
                TreeMap::new,
                Hashtable::new,
                Properties::new,
                IdentityHashMap::new,
                ConcurrentHashMap::new,
                Attributes::new));
    if (size >= 100) {
      // A small skip list's index depends on chance.
      maps.add(ConcurrentSkipListMap::new);
    }
    for (var supplier : maps) {
      Map<? super String, ? super Long> grown = supplier.get();
      pairs.forEach(grown::put);
      containers.add(grown);
    }
    containers.forEach(c -> samples.put(samples.size() + ": " + c.getClass() + " of " + size, c));
  }
}
