package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.increment;
import static dev.satsuma.redis.Nodes.satsuma;
import static dev.satsuma.redis.Nodes.warm;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;

/** EntryReader, writes and events between two nodes. */
class SharingTest extends OnOneServer {
  /** Waits in its first decoding: after a reply has come, and before it can be kept. */
  public static final class SlowCodec implements Codec<String> {
    static final Pause PAUSE = new Pause();

    @Override
    public byte[] encode(String value) {
      return value.getBytes(UTF_8);
    }

    @Override
    public String decode(byte[] bytes, ClassLoader classLoader) {
      PAUSE.block();
      return new String(bytes, UTF_8);
    }
  }

  record Book(String title) implements Serializable {}

  @Test
  void aNearHitAsksRedisNothing() {
    Cache<String, String> cache = node();
    cache.put("k", "v");
    warm(cache, "k");
    long reads = redis.statistic("keyspace_hits");

    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(cache.getAll(Set.of("k"))).containsEntry("k", "v");
    assertThat(cache.containsKey("k")).isTrue();
    assertThat(redis.statistic("keyspace_hits")).isEqualTo(reads);
  }

  @Test
  void everyKindOfWriteIsSeenAtOnceByItsNodeAndSoonByTheOther() {
    Cache<String, Long> one = node();
    Cache<String, Long> two = node();
    List<Runnable> toTwo =
        List.of(
            () -> one.put("k", 2L),
            () -> one.getAndPut("k", 2L),
            () -> one.putAll(Map.of("k", 2L)),
            () -> one.replace("k", 2L),
            () -> one.replace("k", 1L, 2L),
            () -> one.getAndReplace("k", 2L),
            () -> increment(one, "k"));
    List<Runnable> toNothing =
        List.of(
            () -> one.remove("k"),
            () -> one.remove("k", 1L),
            () -> one.getAndRemove("k"),
            () -> one.removeAll(Set.of("k")),
            one::removeAll,
            one::clear);
    for (Runnable write : Stream.concat(toTwo.stream(), toNothing.stream()).toList()) {
      one.put("k", 1L);
      warm(one, "k");
      warm(two, "k");
      write.run();
      Long expected = toTwo.contains(write) ? Long.valueOf(2) : null;
      assertThat(one.get("k")).isEqualTo(expected);
      eventually(() -> assertThat(two.get("k")).isEqualTo(expected));
    }
  }

  @Test
  void aNodeReadsItsOwnWritesWhileItsOtherThreadsRead() throws Exception {
    Cache<String, Integer> cache = node();
    var done = new AtomicBoolean();
    Future<?> reader =
        inBackground(
            () -> {
              while (!done.get()) {
                cache.get("k");
              }
              return null;
            });
    try {
      for (int i = 0; i < 500; i++) {
        cache.put("k", i);
        assertThat(cache.get("k")).isEqualTo(i);
      }
    } finally {
      done.set(true);
    }
    reader.get();
  }

  @Test
  void aReplyOvertakenByAnInvalidationIsNotKept() throws Exception {
    Cache<String, String> writer = node(c -> c.setSharedOption("codec", TextCodec.class.getName()));
    Cache<String, String> reader = node(c -> c.setSharedOption("codec", SlowCodec.class.getName()));
    writer.put("k", "old");
    Future<String> slow = inBackground(() -> reader.get("k"));
    SlowCodec.PAUSE.awaitArrival();

    writer.put("k", "new");
    assertThat(reader.containsKey("other")).isFalse(); // Its reply comes after the invalidation.
    SlowCodec.PAUSE.resume();

    assertThat(slow.get()).isEqualTo("old");
    assertThat(reader.get("k")).isEqualTo("new");
  }

  @Test
  void conditionalWritesAnswerFromRedis() {
    Cache<String, String> one = node();
    Cache<String, String> two = node();
    assertThat(one.replace("k", "x")).isFalse();
    assertThat(one.putIfAbsent("k", "a")).isTrue();
    assertThat(two.putIfAbsent("k", "b")).isFalse();
    assertThat(two.getAndReplace("k", "c")).isEqualTo("a");
    assertThat(one.replace("k", "a", "d")).isFalse();
    assertThat(one.getAndRemove("k")).isEqualTo("c");
    assertThat(two.remove("k")).isFalse();
    eventually(() -> assertThat(redis.keys("*")).isEmpty());
  }

  @Test
  void theBoundIsTheNearCachesAndRedisKeepsEverything() {
    Cache<Integer, Integer> cache = node(c -> c.setMaximumSize(10));
    Map<Integer, Integer> all =
        IntStream.range(0, 1500).boxed().collect(Collectors.toMap(i -> i, i -> -i));
    cache.putAll(all);

    assertThat(cache.getAll(all.keySet())).isEqualTo(all);
    assertThat(satsuma(cache).size()).isBetween(1L, 10L);
    assertThat(cache).extracting(Cache.Entry::getKey).hasSize(1500).doesNotHaveDuplicates();
    cache.removeAll();
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void aBoundInBytesIsOnTheNearCopies() {
    Cache<Integer, byte[]> cache = node(c -> c.setMaximumBytes("100kB"));
    for (int i = 0; i < 40; i++) {
      cache.put(i, new byte[10_000]);
    }
    eventually(
        () -> {
          IntStream.range(0, 40).forEach(i -> assertThat(cache.get(i)).hasSize(10_000));
          assertThat(satsuma(cache).size()).isEqualTo(9);
        });
    assertThat(satsuma(cache).policy().weightedSize()).isBetween(90_000L, 102_400L);
  }

  @Test
  void aKeyChangedAfterAReadDoesNotChangeTheNearCache() {
    Cache<List<String>, String> cache = node();
    cache.put(List.of("Aa"), "v");
    List<String> key = new ArrayList<>(List.of("Aa"));
    warm(cache, key);
    key.set(0, "BB"); // The same hash code.
    assertThat(cache.get(key)).isNull();
  }

  @Test
  void clearAndIterationTouchOnlyTheirCacheWhateverItsName() {
    List<Cache<String, String>> caches = new ArrayList<>();
    for (String name : List.of("*", "a", "a*", "a?", "a:{s:k}", "[a]", "a\\", "%61", "", "ä \n")) {
      Cache<String, String> cache =
          nodes.open(redis.uri(), name, c -> c.setSharedOption("timeout", "30s"));
      cache.put("k}:lease", name);
      caches.add(cache);
    }
    int left = caches.size();
    for (Cache<String, String> cache : caches) {
      assertThat(cache).extracting(Cache.Entry::getValue).containsExactly(cache.getName());
      cache.clear();
      assertThat(redis.keys("*")).hasSize(--left);
    }
  }

  @Test
  void prefixesAndDatabasesKeepCachesOfOneNameApart() {
    Cache<String, String> plain = node();
    var listener = new RecordingListener();
    listener.listenTo(plain);
    node(c -> c.setSharedOption("prefix", "other")).put("k", "v");
    Cache<String, String> elsewhere = nodes.open(redis.uri() + "/3");
    elsewhere.put("k", "v");
    node().put("last", "v");

    assertThat(plain.get("k")).isNull();
    eventually(() -> assertThat(listener.events).containsExactly("CREATED last null v"));
  }

  @Test
  void closingKeepsTheEntriesAndDestroyingRemovesThem() {
    Cache<String, String> one = node();
    one.put("k", "v");
    one.close();
    Cache<String, String> two = node();
    assertThat(two.get("k")).isEqualTo("v");
    two.getCacheManager().destroyCache("c");
    assertThat(redis.keys("*")).isEmpty();

    eventually(() -> assertThat(redis.statistic("connected_clients")).isEqualTo(1));
    eventually(
        () ->
            assertThat(Thread.getAllStackTraces().keySet())
                .extracting(Thread::getName)
                .noneMatch(name -> name.startsWith("satsuma-redis") || name.startsWith("lettuce")));
  }

  @Test
  void listenersHearEachChangeOnceAndInOrderWhoeverMadeIt() {
    Cache<String, Long> one = node();
    Cache<String, Long> two = node();
    Cache<String, Long> deaf = node();
    var here = new RecordingListener();
    var there = new RecordingListener();
    here.listenTo(one);
    var registration = there.listenTo(two);
    List<String> expected = new ArrayList<>(List.of("CREATED k null 1"));
    increment(one, "k");
    for (long i = 2; i <= 100; i++) {
      one.put("k", i);
      expected.add("UPDATED k " + (i - 1) + " " + i);
    }
    deaf.remove("absent");
    deaf.removeAll();
    deaf.putIfAbsent("k", 0L);
    expected.addAll(List.of("REMOVED k 100 100", "CREATED k null 0"));

    eventually(() -> assertThat(there.events).isEqualTo(expected));
    eventually(() -> assertThat(here.events).isEqualTo(expected));
    two.deregisterCacheEntryListener(registration);
    assertThat(redis.call("PUBSUB", "NUMSUB", "satsuma:c:events:0"))
        .isEqualTo(List.of("satsuma:c:events:0", 1L));
  }

  @Test
  void aValueThatCannotBeSharedIsRefusedAndNothingChanges() {
    Cache<String, Object> cache = node(c -> c.setSharedOption("maxBytes", "1000"));
    cache.put("k", "v");
    Map<String, Object> mixed = new TreeMap<>(Map.of("k", "other", "z", new Book("t")));

    assertThatThrownBy(() -> cache.putAll(mixed))
        .hasMessageContaining("shared.allow=dev.satsuma.redis.*");
    assertThatThrownBy(() -> cache.put("k", new byte[1000]))
        .hasMessageContaining("shared.maxBytes");
    assertThatThrownBy(() -> cache.replace("k", "v", new Book("t")))
        .isInstanceOf(CacheException.class);
    assertThat(cache.get("k")).isEqualTo("v");
  }

  @Test
  void aDeclaredTypeIsAllowedAndEnforced() {
    Cache<String, Book> typed = node(c -> c.setTypes(String.class, Book.class));
    typed.put("book", new Book("t"));
    node().put("text", "t");

    assertThat(typed.get("book")).isEqualTo(new Book("t"));
    assertThat(typed.get("text")).isNull();
    assertThat(node().get("book")).isNull();
    assertThat(logs.containing("holds a java.lang.String")).hasSize(1);
    assertThat(logs.containing("allow-list")).hasSize(1);
  }

  @Test
  void aCodecReplacesSerialization() {
    node(c -> c.setSharedOption("codec", TextCodec.class.getName())).put("k", "plain");
    assertThat((String) redis.call("GET", "satsuma:c:{s:k}"))
        .startsWith("\1\2")
        .endsWith("skplain");
    assertThat(node().get("k")).isNull();
    assertThat(logs.containing("shared.codec")).hasSize(1);
  }

  /** Not Serializable. */
  record Shelf(String room) {}

  public static final class ShelfCodec implements Codec<Shelf> {
    @Override
    public byte[] encode(Shelf shelf) {
      return shelf.room().getBytes(UTF_8);
    }

    @Override
    public Shelf decode(byte[] bytes, ClassLoader classLoader) {
      return new Shelf(new String(bytes, UTF_8));
    }
  }

  @Test
  void aKeyThatIsNotSerializableNeedsAKeyCodec() {
    Cache<Shelf, String> plain = node(c -> c.setStoreByValue(false));
    Cache<Shelf, String> coded =
        node(c -> c.setSharedOption("keyCodec", ShelfCodec.class.getName()).setStoreByValue(false));
    assertThatThrownBy(() -> plain.put(new Shelf("hall"), "v"))
        .hasMessageContaining("shared.keyCodec");

    coded.put(new Shelf("hall"), "v");
    warm(coded, new Shelf("hall"));
    assertThat(coded).extracting(Cache.Entry::getKey).containsExactly(new Shelf("hall"));
    assertThat((String) redis.call("GET", redis.keys("*").get(0)))
        .startsWith("\1\4")
        .endsWith("hallsv");
    assertThat(plain.get(new Shelf("hall"))).isEqualTo("v");
    assertThat(logs.containing("disagree about shared.keyCodec")).hasSize(1);
  }

  @Test
  void anInterruptedThreadCanStillRemove() {
    Cache<String, String> cache = node();
    cache.put("k", "v");
    Thread.currentThread().interrupt();
    boolean removed = cache.remove("k");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(removed).isTrue();
  }

  @Test
  void primitiveTypesStandForTheirBoxes() {
    Cache<Long, Integer> cache = node(c -> c.setTypes(long.class, int.class));
    cache.put(1L, 2);
    assertThat(cache.get(1L)).isEqualTo(2);
  }

  @Test
  void aNodeWithoutNearCopiesIsNotTrackedAndIsNeverStale() {
    Cache<String, Integer> far = node(c -> c.setMaximumSize(0));
    Cache<String, Integer> writer = node();
    long tracked = redis.statistic("tracking_total_keys");
    for (int i = 0; i < 20; i++) {
      writer.put("k", i);
      assertThat(far.get("k")).isEqualTo(i);
    }
    assertThat(redis.statistic("tracking_total_keys")).isEqualTo(tracked);
  }
}
