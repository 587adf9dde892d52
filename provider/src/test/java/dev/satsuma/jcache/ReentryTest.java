package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.event.EventType;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CacheWriterException;
import javax.cache.processor.EntryProcessorException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** User code that uses the cache, or takes its time. */
class ReentryTest extends JCacheFixture {
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLoaderThatAsksForItsOwnKeyFailsAtOnce(boolean indirectly) {
    var cache = cache(LOADER);
    backend.data.putAll(Map.of("a", 1, "b", 2));
    backend.hook = call -> cache.get(indirectly && call.equals("load a") ? "b" : "a");
    assertThat(Task.start(() -> cache.get("a")).failure())
        .isInstanceOf(CacheLoaderException.class)
        .hasCauseInstanceOf(IllegalStateException.class);
    backend.hook = call -> {};
    assertThat(cache.getAll(Set.of("a", "b"))).isEqualTo(backend.data);
  }

  @Test
  void twoLoadersThatAskForEachOthersKeyDoNotHang() {
    var cache = cache(LOADER);
    backend.data.putAll(Map.of("a", 1, "b", 2));
    CountDownLatch both = new CountDownLatch(2);
    backend.hook =
        call -> {
          both.countDown();
          Await.open(both);
          cache.get(call.equals("load a") ? "b" : "a");
        };
    for (var task : List.of(Task.start(() -> cache.get("a")), Task.start(() -> cache.get("b")))) {
      assertThat(task.failure()).hasRootCauseInstanceOf(IllegalStateException.class);
    }
    backend.hook = call -> {};
    assertThat(cache.getAll(Set.of("a", "b"))).isEqualTo(backend.data);
  }

  @ParameterizedTest
  @EnumSource(names = {"NOTHING", "LISTENER"})
  void aLoaderMayPutItsOwnKeyAndThePutWins(Feature path) {
    var cache = cache(LOADER, path);
    backend.data.put("k", "loaded");
    backend.once(() -> cache.put("k", "put"));
    assertThat(Task.start(() -> cache.get("k")).join()).isEqualTo("loaded");
    assertThat(cache.get("k")).isEqualTo("put");
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "CLEAR")
  void aWriterOrProcessorThatChangesItsOwnKeyFailsAtOnce(Mutator inner) {
    var cache = cache(WRITER);
    Map<String, Object> before = inner.actsOn(true) ? Map.of("k", "old") : Map.of();
    cache.putAll(before);
    backend.once(() -> inner.apply(cache, "inner"));
    assertThat(Task.run(() -> cache.put("k", "outer")).failure())
        .isInstanceOf(CacheWriterException.class)
        .hasRootCauseInstanceOf(IllegalStateException.class);
    Task<Object> processing =
        Task.start(
            () ->
                cache.invoke(
                    "k",
                    (entry, arguments) -> {
                      inner.apply(cache, "inner");
                      return null;
                    }));
    assertThat(processing.failure())
        .isInstanceOf(EntryProcessorException.class)
        .hasRootCauseInstanceOf(IllegalStateException.class);
    assertThat(contents(cache)).isEqualTo(before).isEqualTo(backend.data);
  }

  @Test
  void aWriterMayReadItsOwnKeyAndChangeAnother() {
    var cache = cache(WRITER);
    cache.put("k", "old");
    backend.once(() -> cache.put("previous", cache.get("k")));
    Task.run(() -> cache.put("k", "new")).join();
    assertThat(contents(cache))
        .isEqualTo(Map.of("k", "new", "previous", "old"))
        .isEqualTo(backend.data);
  }

  @ParameterizedTest
  @EnumSource
  void aListenerMayChangeTheKeyThatItHearsOf(Mutator inner) {
    var cache = cache(LISTENER);
    events.hook =
        event -> {
          events.hook = later -> {};
          inner.apply(cache, "new");
        };
    Task.run(() -> cache.putAll(Map.of("k", "old"))).join();
    assertThat(contents(cache)).isEqualTo(inner.actsOn(true) ? inner.result() : Map.of("k", "old"));
    assertThat(events.heard)
        .startsWith("CREATED k=old")
        .hasSize(inner.actsOn(true) && inner != Mutator.CLEAR ? 2 : 1);
  }

  @Test
  void twoListenersThatWriteEachOthersKeyDoNotHang() {
    var cache = cache(LISTENER);
    CountDownLatch both = new CountDownLatch(2);
    events.hook =
        event -> {
          if (event.getValue().equals("first")) {
            both.countDown();
            Await.open(both);
            cache.put(event.getKey().equals("a") ? "b" : "a", "second");
          }
        };
    List.of(Task.run(() -> cache.put("a", "first")), Task.run(() -> cache.put("b", "first")))
        .forEach(Task::join);
    assertThat(contents(cache)).isEqualTo(Map.of("a", "second", "b", "second"));
    assertThat(events.heard).hasSize(4);
  }

  @Test
  void removeAllEndsThoughAListenerPutsEachKeyBack() {
    var cache = cache(LISTENER);
    IntStream.range(0, 3000).forEach(i -> cache.put("k" + i, i));
    events.drain();
    events.hook =
        event -> {
          if (event.getEventType() == EventType.REMOVED) {
            cache.put((String) event.getKey(), "back");
          }
        };
    Task.run(cache::removeAll).join();
    assertThat(events.heard).hasSize(6000);
    assertThat(cache.size()).isEqualTo(3000);
  }

  enum Callback {
    LOADER,
    WRITER,
    PROCESSOR,
    FUNCTION,
    WEIGHER,
    EXPIRY,
    LISTENER
  }

  /** Returns a call on the key "Aa" that runs the action in one kind of user code. */
  private Runnable through(
      Callback callback, Runnable action, Consumer<SatsumaCache<String, Object>> made) {
    BiConsumer<Callback, Object> at =
        (here, key) -> {
          if (here == callback && key.toString().contains("Aa")) {
            action.run();
          }
        };
    var cache =
        create(
            with(LOADER, WRITER, LISTENER)
                .setMaximumWeight(100)
                .setInitialCapacity(1)
                .setConcurrencyLevel(1)
                .setWeigherFactory(
                    () ->
                        (key, value) -> {
                          at.accept(Callback.WEIGHER, key);
                          return 1;
                        })
                .setExpiryFactory(
                    () ->
                        (key, value) -> {
                          at.accept(Callback.EXPIRY, key);
                          return Duration.ofDays(1);
                        }));
    made.accept(cache);
    backend.hook =
        call -> at.accept(call.startsWith("load") ? Callback.LOADER : Callback.WRITER, call);
    events.hook = event -> at.accept(Callback.LISTENER, event.getKey());
    return () -> {
      switch (callback) {
        case LOADER -> cache.get("Aa");
        case PROCESSOR ->
            cache.invoke(
                "Aa",
                (entry, arguments) -> {
                  action.run();
                  return null;
                });
        case FUNCTION ->
            cache.computeIfAbsent(
                "Aa",
                key -> {
                  action.run();
                  return 1;
                });
        default -> cache.put("Aa", 1);
      }
    };
  }

  @ParameterizedTest
  @EnumSource
  void slowUserCodeStallsNoOtherKey(Callback callback) {
    Parking parking = new Parking();
    var made = new AtomicReference<SatsumaCache<String, Object>>();
    Task<Void> slow = parking.run(through(callback, parking::park, made::set)::run);
    var cache = made.get();
    Task.run(
            () -> {
              // "BB" has the hash code of "Aa".
              backend.data.put("BB", "loaded");
              assertThat(cache.get("BB")).isEqualTo("loaded");
              cache.put("BB", 1);
              assertThat(cache.remove("BB")).isTrue();
              IntStream.range(0, 300).forEach(i -> cache.put("k" + i, i));
            })
        .join();
    assertThat(cache.size()).isEqualTo(100);
    parking.release();
    slow.join();
  }

  @ParameterizedTest
  @EnumSource
  void userCodeRunsUnderNoMonitorThatWouldPinAVirtualThread(Callback callback) {
    List<Integer> monitors = new ArrayList<>();
    Runnable look =
        () -> {
          for (var thread : ManagementFactory.getThreadMXBean().dumpAllThreads(true, false)) {
            if (thread.getThreadName().equals(Thread.currentThread().getName())) {
              monitors.add(thread.getLockedMonitors().length);
            }
          }
        };
    Task.run(through(callback, look, cache -> {})::run).join();
    assertThat(monitors).containsOnly(0);
  }

  @Test
  void moreVirtualThreadsThanCarriersCanWaitInUserCode() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21, "needs virtual threads");
    var cache = cache(LOADER, WRITER, LISTENER);
    int count = 400;
    CountDownLatch all = new CountDownLatch(count);
    Runnable meet =
        () -> {
          all.countDown();
          Await.open(all);
        };
    backend.hook =
        call -> {
          if (!call.contains("heard")) {
            meet.run();
          }
        };
    events.hook = event -> meet.run();
    var threads =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    List<Future<?>> calls = new ArrayList<>();
    for (int i = 0; i < count / 4; i++) {
      String id = String.valueOf(i);
      calls.add(threads.submit(() -> cache.get("loaded" + id)));
      calls.add(threads.submit(() -> cache.remove("written" + id)));
      calls.add(threads.submit(() -> cache.put("heard" + id, 1)));
      calls.add(
          threads.submit(
              () ->
                  cache.invoke(
                      "processed" + id,
                      (entry, arguments) -> {
                        meet.run();
                        return null;
                      })));
    }
    for (Future<?> call : calls) {
      call.get();
    }
    threads.shutdown();
    assertThat(cache.size()).isEqualTo(count / 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void aListenerMayRemoveAKeyThatAWaitingPutAllHasClaimed(String heard) {
    String other = heard.equals("a") ? "b" : "a";
    var cache = cache(Feature.WRITER, Feature.LISTENER);
    Parking parking = new Parking();
    events.hook =
        event -> {
          if (event.getValue().equals("first") && !event.isOldValueAvailable()) {
            parking.park();
            cache.remove(other);
          }
        };
    Task<Void> put = parking.run(() -> cache.put(heard, "first"));
    Task<Void> putAll = Task.run(() -> cache.putAll(Map.of("a", 1, "b", 2))).awaitBlocked();
    parking.release();
    put.join();
    putAll.join();
    assertThat(backend.calls).contains("delete " + other, "writeAll {a=1, b=2}");
    assertThat(contents(cache)).isEqualTo(backend.data);
  }
}
