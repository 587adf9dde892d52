package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.RemovalListener;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryListenerException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListenerTest extends JCacheFixture {
  private final Events other = new Events();

  @Test
  void bothKindsOfListenerHearAnEntrysWholeLife() {
    var cache = cache(LISTENER, TEN_SECONDS);
    cache.registerCacheEntryListener(other.asynchronous());
    cache.put("k", "v1");
    cache.put("k", "v2");
    cache.removeAll();
    cache.put("k", "v3");
    advance(10);
    cache.get("k");
    assertThat(other.heard).isEmpty();
    executor.runAll();
    assertThat(events.drain())
        .containsExactly(
            "CREATED k=v1",
            "UPDATED k=v2 was v1",
            "REMOVED k=v2 was v2",
            "CREATED k=v3",
            "EXPIRED k=v3 was v3")
        .isEqualTo(other.drain());
  }

  @Test
  void puttingTheSameInstanceIsAnUpdateAndNoEviction() {
    var cache = cache(LISTENER, BY_REFERENCE);
    List<Object> evicted = new ArrayList<>();
    cache.addEvictionListener(evicted::add);
    cache.put("k", "v");
    cache.put("k", "v");
    cache.computeIfAbsent("k", key -> "w");
    assertThat(events.heard).containsExactly("CREATED k=v", "UPDATED k=v was v");
    assertThat(evicted).isEmpty();
  }

  @Test
  void chainedSynchronousListenersRunOnTheCallerAndSeeTheNewValue() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    try {
      var a = create(with(LISTENER).setExecutorFactory(() -> pool));
      var b =
          create(
              with()
                  .setExecutorFactory(() -> pool)
                  .addCacheEntryListenerConfiguration(other.synchronous()));
      List<Object> seen = new ArrayList<>();
      events.hook = event -> b.put("k", a.get("k"));
      other.hook = event -> seen.addAll(List.of(Thread.currentThread(), b.get("k")));
      Thread caller =
          pool.submit(
                  () -> {
                    a.put("k", "v");
                    return Thread.currentThread();
                  })
              .get(30, TimeUnit.SECONDS);
      assertThat(seen).containsExactly(caller, "v");
    } finally {
      pool.shutdown();
    }
  }

  @Test
  void racingPutsAreHeardInTheOrderOfTheirCommits() {
    var cache = cache(LISTENER);
    cache.registerCacheEntryListener(other.synchronous());
    Parking parking = new Parking();
    events.hook = event -> parking.park();
    Task<Void> first = parking.run(() -> cache.put("k", 1));
    Task<Void> second = Task.run(() -> cache.put("k", 2)).awaitBlocked();
    parking.release();
    first.join();
    second.join();
    assertThat(other.heard).containsExactly("CREATED k=1", "UPDATED k=2 was 1");
  }

  @Test
  void aSynchronousFailureComesAfterTheChangeAndTheOtherListeners() {
    var cache = cache(LISTENER);
    cache.registerCacheEntryListener(other.synchronous());
    var failure = new ArithmeticException();
    events.hook =
        event -> {
          throw failure;
        };
    assertThatThrownBy(() -> cache.putAll(Map.of("a", 1, "b", 2)))
        .isInstanceOf(CacheEntryListenerException.class)
        .hasCause(failure);
    assertThat(contents(cache)).hasSize(2);
    assertThat(other.drain()).hasSize(2);

    var wrapped = new CacheEntryListenerException();
    events.hook =
        event -> {
          throw wrapped;
        };
    assertThatThrownBy(() -> cache.put("a", 3)).isSameAs(wrapped);
    assertThat(other.drain()).containsExactly("UPDATED a=3 was 1");
  }

  @Test
  void aListenersErrorIsNotWrappedAndStopsNoOtherKey() {
    var cache = cache(LISTENER);
    var error = new LinkageError();
    events.hook =
        event -> {
          throw error;
        };
    assertThatThrownBy(() -> cache.putAll(Map.of("a", 1, "b", 2))).isSameAs(error);
    assertThat(contents(cache)).hasSize(2);
    assertThatThrownBy(cache::removeAll).isSameAs(error);
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void anAsynchronousFailureIsLoggedAndLaterEventsArrive() {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    events.hook =
        event -> {
          throw new LinkageError();
        };
    cache.put("k", 1);
    cache.put("k", 2);
    executor.runAll();
    assertThat(events.heard).hasSize(2);
    assertThat(logs.thrown()).hasSize(2);
  }

  @Test
  void aFilterChoosesEventsAndItsFailureIsItsListeners() {
    var cache = cache(LISTENER);
    CacheEntryEventFilter<Object, Object> filter = event -> 10 / (Integer) event.getValue() == 1;
    cache.registerCacheEntryListener(
        other.<String, Object>synchronous().setCacheEntryEventFilterFactory(() -> filter));
    cache.put("a", 10);
    cache.put("b", 1);
    assertThatThrownBy(() -> cache.put("c", 0))
        .isInstanceOf(CacheEntryListenerException.class)
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(other.heard).containsExactly("CREATED a=10");
    assertThat(events.heard).hasSize(3);
    assertThat(cache.get("c")).isEqualTo(0);
  }

  @Test
  void aFailureOnHearingOfAnExpiryIsNotTheReadersFailure() {
    var cache = cache(LISTENER, TEN_SECONDS);
    cache.put("k", "v");
    events.hook =
        event -> {
          throw new ArithmeticException();
        };
    advance(10);
    assertThat(cache.get("k")).isNull();
    assertThat(logs.thrown()).hasSize(1);
  }

  @Test
  void aDeregisteredListenerIsClosedOnceItsQueuedEventsAreDone() {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    cache.put("k", 1);
    cache.deregisterCacheEntryListener(events.asynchronous());
    cache.put("k", 2);
    assertThat(events.closes).hasValue(0);
    executor.runAll();
    assertThat(events.heard).containsExactly("CREATED k=1");
    assertThat(events.closes).hasValue(1);
  }

  @Test
  void aListenerStaysOpenWhileItIsRegisteredInAnyManager() {
    var first = cache(LISTENER);
    var second = managerWith().createCache("second", with(LISTENER));
    first.deregisterCacheEntryListener(events.synchronous());
    assertThat(events.closes).hasValue(0);
    second.close();
    assertThat(events.closes).hasValue(1);
  }

  @Test
  void closingDropsQueuedEvents() {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    cache.put("k", 1);
    cache.close();
    assertThat(events.closes).hasValue(1);
    executor.runAll();
    assertThat(events.heard).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("dev.satsuma.jcache.WriterTest#writers")
  void aListenerRegisteredWhileTheWriterRunsHearsOfTheChange(Mutator mutator) {
    var cache = cache(WRITER);
    if (mutator.actsOn(true)) {
      cache.put("k", "old");
    }
    backend.once(() -> cache.registerCacheEntryListener(events.synchronous()));
    mutator.apply(cache, "new");
    assertThat(events.heard)
        .containsExactly(
            !mutator.stores()
                ? "REMOVED k=old was old"
                : mutator.actsOn(true) ? "UPDATED k=new was old" : "CREATED k=new");
  }

  @ParameterizedTest
  @MethodSource("dev.satsuma.jcache.WriterTest#writers")
  void aListenerRegisteredWhileAWriteWaitsForItsKeyHearsOfTheChange(Mutator mutator) {
    var cache = cache();
    if (mutator.actsOn(true)) {
      cache.put("k", "old");
    }
    Parking parking = new Parking();
    Task<Object> holder =
        parking.start(() -> cache.invoke("k", (entry, arguments) -> parking.parkThen(null)));
    Task<Void> write = Task.run(() -> mutator.apply(cache, "new")).awaitBlocked();
    cache.registerCacheEntryListener(events.synchronous());
    parking.release();
    holder.join();
    write.join();
    assertThat(events.heard)
        .containsExactly(
            !mutator.stores()
                ? "REMOVED k=old was old"
                : mutator.actsOn(true) ? "UPDATED k=new was old" : "CREATED k=new");
  }

  @Test
  void aWriterWaitsForAnAsynchronousListenerThatIsFarBehind() {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    Parking parking = new Parking();
    AtomicInteger last = new AtomicInteger(-1);
    events.hook =
        event -> {
          parking.park();
          events.heard.clear();
          last.compareAndSet((Integer) event.getValue() - 1, (Integer) event.getValue());
        };
    cache.put("k", 0);
    Task<Void> listener = parking.run(executor::runNext);
    Task<Void> writer =
        Task.run(() -> IntStream.rangeClosed(1, 66_000).forEach(i -> cache.put("k", i)))
            .awaitBlocked();
    parking.release();
    listener.join();
    writer.join();
    executor.runAll();
    assertThat(last).as("the last event of an unbroken series").hasValue(66_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theBacklogIsBoundedThoughTheExecutorIsBusyOrRefuses(boolean refuses) {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    executor.setRejecting(refuses);
    IntStream.range(0, 70_000).forEach(i -> cache.put("k", i));
    assertThat(70_000 - events.heard.size()).isLessThanOrEqualTo(65_536);
    assertThat(logs.thrown()).hasSize(refuses ? 1 : 0);
    executor.setRejecting(false);
    cache.put("k", "last");
    executor.runAll();
    assertThat(events.heard.size()).isEqualTo(70_001);
  }

  @Test
  void anExecutorThatRunsOnItsCallerKeepsTheStackFlat() {
    var cache = create(with().setExecutorFactory(() -> Runnable::run));
    cache.registerCacheEntryListener(events.asynchronous());
    List<Integer> depths = new ArrayList<>();
    events.hook =
        event -> {
          int value = (Integer) event.getValue();
          if (value % 2000 == 0) {
            depths.add(new Throwable().getStackTrace().length);
          }
          if (value < 6000) {
            cache.put("k" + value, value + 1);
          }
        };
    cache.put("first", 0);
    assertThat(depths).hasSize(4).containsOnly(depths.get(0));
  }

  @Test
  void anEvictionIsNoEventAndNoDeleteButReachesEvictionListeners() {
    var cache = create(with(LISTENER, WRITER, TEN_SECONDS).setMaximumSize(1));
    List<String> notices = new ArrayList<>();
    RemovalListener<String, Object> listener =
        notice -> notices.add(notice.getCause() + " " + notice.getKey());
    cache.addEvictionListener(listener);
    cache.put("a", 1);
    cache.put("b", 2);
    assertThat(events.heard).containsExactly("CREATED a=1", "CREATED b=2");
    advance(10);
    cache.cleanUp();
    assertThat(backend.calls).containsExactly("write a=1", "write b=2");
    assertThat(statistics(cache).getCacheEvictions()).as("expiry is no eviction").isEqualTo(1);
    cache.removeEvictionListener(listener);
    cache.putAll(Map.of("c", 3, "d", 4));
    assertThat(notices).containsExactly("SIZE a", "EXPIRED b");
  }

  @Test
  void anOverwriteWaitsForAnEvictionListenerThatHasPutItsKeyBack() {
    SatsumaCache<String, Object> cache = create(with().setMaximumSize(1));
    Parking parking = new Parking();
    cache.addEvictionListener(
        notice -> {
          if ("first".equals(notice.getValue())) {
            cache.put("k", "restored");
            parking.park();
          }
        });
    cache.put("k", "first");
    Task<Void> eviction = parking.run(() -> cache.put("other", "v"));
    Task<Object> write = Task.start(() -> cache.getAndPut("k", "written")).awaitBlocked();
    parking.release();
    eviction.join();
    assertThat(write.join()).isEqualTo("restored");
  }
}
