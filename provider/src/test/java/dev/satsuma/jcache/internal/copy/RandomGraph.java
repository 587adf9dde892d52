package dev.satsuma.jcache.internal.copy;

import dev.satsuma.jcache.internal.copy.Specimens.Colour;
import dev.satsuma.jcache.internal.copy.Specimens.HashedKey;
import dev.satsuma.jcache.internal.copy.Specimens.Linkable;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.AbstractMap.SimpleEntry;
import java.util.AbstractMap.SimpleImmutableEntry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Builds a graph from a seed: first the objects, then links between any of them, cycles and all.
 */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate", "UnnecessaryStringBuilder"})
final class RandomGraph {
  private final Random random;
  private final List<Object> objects = new ArrayList<>();
  private final List<Runnable> links = new ArrayList<>();

  private RandomGraph(long seed) {
    random = new Random(seed);
  }

  static Object of(long seed) {
    var graph = new RandomGraph(seed);
    for (int left = 1 + graph.random.nextInt(40); left > 0; left--) {
      graph.objects.add(graph.next());
    }
    graph.links.forEach(Runnable::run);
    return new Object[] {graph.objects.get(graph.objects.size() - 1), graph.any(), graph.any()};
  }

  private Object any() {
    return objects.isEmpty() ? "first" : objects.get(random.nextInt(objects.size()));
  }

  private Object anyOrNull() {
    return random.nextInt(6) == 0 ? null : any();
  }

  private Object next() {
    int n = random.nextInt(1000);
    return switch (random.nextInt(10)) {
      case 0, 1 -> value(n);
      case 2, 3, 4 -> userObject(n);
      case 5, 6 -> sequence(n);
      case 7, 8 -> keyed(n);
      default -> builtFromParts(n);
    };
  }

  private Object value(int n) {
    Object[] values = {
      "s" + n,
      n,
      (long) n,
      n / 3.0,
      BigDecimal.valueOf(n, 2),
      LocalDate.ofEpochDay(n),
      new UUID(n, n),
      Colour.RED,
      Colour.GREEN,
      int.class,
      HashedKey.class,
      new Date(n),
      java.sql.Timestamp.from(Instant.ofEpochSecond(n, n)),
      new java.sql.Date(n),
      new byte[] {(byte) n},
      new double[] {n},
      new long[0],
      new StringBuilder("b" + n),
      BitSet.valueOf(new long[] {n}),
      new AtomicLong(n),
      EnumSet.of(Colour.GREEN),
      EnumSet.noneOf(Colour.class),
      Specimens.Singleton.INSTANCE,
      new HashedKey(n, "k"),
      Collections.emptyList()
    };
    return values[random.nextInt(values.length)];
  }

  private Object userObject(int n) {
    Linkable object =
        switch (random.nextInt(40)) {
          case 0 -> new Specimens.Writing(n);
          case 1 -> new Specimens.External();
          case 2, 3, 4 -> new Specimens.Replacing(n);
          case 5, 6, 7, 8, 9 -> new Specimens.Resolving(n);
          case 10, 11, 12, 13, 14 -> new Specimens.Rebuilding(n);
          default -> n % 3 == 0 ? new Specimens.Derived(n) : new Specimens.Plain(n);
        };
    links.add(() -> object.link(anyOrNull(), anyOrNull()));
    return object;
  }

  private Object sequence(int n) {
    if (random.nextInt(4) == 0) {
      Object[] array = n % 2 == 0 ? new Object[n % 5] : new Serializable[n % 5];
      links.add(() -> Arrays.setAll(array, i -> anyOrNull()));
      return viewed(array, Arrays.asList(array));
    }
    Collection<Object> sequence =
        switch (random.nextInt(7)) {
          case 0 -> new LinkedList<>();
          case 1 -> new ArrayDeque<>();
          case 2 -> new CopyOnWriteArrayList<>();
          case 3 -> new ConcurrentLinkedQueue<>();
          default -> new ArrayList<>();
        };
    for (int i = 0; i < n % 4; i++) {
      links.add(() -> sequence.add(sequence instanceof Queue ? any() : anyOrNull()));
    }
    return viewed(
        sequence,
        sequence instanceof List<?> list
            ? Collections.unmodifiableList(list)
            : Collections.unmodifiableCollection(sequence));
  }

  private Object keyed(int n) {
    Supplier<Object> keys =
        () -> n % 2 == 0 ? "k" + random.nextInt(9) : new HashedKey(random.nextInt(9));
    if (random.nextInt(3) == 0) {
      Set<Object> set =
          switch (random.nextInt(5)) {
            case 0 -> new LinkedHashSet<>();
            case 1 -> new TreeSet<>();
            case 2 -> new TreeSet<>(Collections.reverseOrder());
            case 3 -> ConcurrentHashMap.newKeySet();
            default -> new HashSet<>();
          };
      Stream.generate(keys).limit(n % 5).forEach(set::add);
      return viewed(set, Collections.unmodifiableSet(set));
    }
    if (random.nextInt(8) == 0) {
      var map = new EnumMap<Colour, Object>(Colour.class);
      links.add(() -> map.put(Colour.GREEN, anyOrNull()));
      return map;
    }
    Map<Object, Object> map =
        switch (random.nextInt(6)) {
          case 0 -> new LinkedHashMap<>();
          case 1 -> new TreeMap<>();
          case 2 -> new TreeMap<>(Collections.reverseOrder());
          case 3 -> new ConcurrentHashMap<>();
          default -> new HashMap<>();
        };
    for (int i = 0; i < n % 5; i++) {
      links.add(() -> map.put(keys.get(), any()));
    }
    return viewed(map, Collections.unmodifiableMap(map));
  }

  private Object viewed(Object backing, Object view) {
    if (random.nextInt(4) > 0) {
      return backing;
    }
    objects.add(backing);
    return view;
  }

  private Object builtFromParts(int n) {
    return switch (random.nextInt(17)) {
      case 0 -> List.of(any());
      case 1 -> List.of(any(), any(), any());
      case 2 -> Stream.of(anyOrNull(), anyOrNull()).toList();
      case 3 -> Set.of(new HashedKey(n), "a", "b");
      case 4 -> Map.of(new HashedKey(n), any());
      case 5 -> Map.of("a", any(), "b", any());
      case 6 -> Collections.singletonList(anyOrNull());
      case 7 -> Collections.singletonMap("a", anyOrNull());
      case 8 -> Collections.unmodifiableList(Arrays.asList(anyOrNull(), anyOrNull()));
      case 9 -> Collections.unmodifiableList(List.of(any()));
      case 10 -> new SimpleImmutableEntry<>(anyOrNull(), anyOrNull());
      case 11 -> {
        var entry = new SimpleEntry<Object, Object>(anyOrNull(), null);
        links.add(() -> entry.setValue(anyOrNull()));
        yield entry;
      }
      case 12 -> {
        var reference = new AtomicReference<Object>();
        links.add(() -> reference.set(anyOrNull()));
        yield reference;
      }
      default -> new Specimens.Pair(anyOrNull(), n, "p" + n, anyOrNull());
    };
  }
}
