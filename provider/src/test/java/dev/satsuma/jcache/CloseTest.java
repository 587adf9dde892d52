package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CloseTest extends JCacheFixture {
  /** A policy whose close fails. */
  private record Stubborn(AtomicInteger closes) implements ExpiryPolicy, Closeable {
    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      return seconds(10);
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return null;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return null;
    }

    @Override
    public void close() throws IOException {
      closes.incrementAndGet();
      throw new IOException("will not close");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"close", "destroy"})
  void everythingIsClosedOnceSilentlyThoughOneCloseThrows(String how) {
    Stubborn policy = new Stubborn(new AtomicInteger());
    var configuration =
        with(LOADER, WRITER, LISTENER)
            .setExpiryPolicyFactory(() -> policy)
            .setManagementEnabled(true);
    var cache = manager.createCache("c", configuration);
    cache.put("k", "v");
    if (how.equals("destroy")) {
      manager.destroyCache("c");
    }
    cache.close();
    cache.close();

    assertThat(List.of(policy.closes.get(), backend.closes.get(), events.closes.get()))
        .containsOnly(1);
    assertThat(logs.thrown()).singleElement().isInstanceOf(IOException.class);
    assertThat(beansOf(manager)).isEmpty();
    assertThat(backend.calls).containsExactly("write k=v");
    assertThat(events.heard).containsExactly("CREATED k=v");
    assertThat(manager.getCacheNames()).isEmpty();
    assertThat(manager.createCache("c", with()).containsKey("k")).isFalse();
  }

  @Test
  void aLoaderWhoseCloseThrowsDoesNotStopTheManagersClose() {
    class Loader implements CacheLoader<String, Object>, Closeable {
      @Override
      public Object load(String key) {
        return key;
      }

      @Override
      public Map<String, Object> loadAll(Iterable<? extends String> keys) {
        return Map.of();
      }

      @Override
      public void close() {
        throw new ArithmeticException();
      }
    }
    var caches = List.of(create(with(WRITER).setCacheLoaderFactory(Loader::new)), cache(LISTENER));
    manager.close();
    manager.close();
    assertThat(caches).allMatch(Cache::isClosed);
    assertThat(List.of(backend.closes.get(), events.closes.get(), logs.thrown().size()))
        .containsOnly(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "getAll", "put", "putAll"})
  void aLoaderOrWriterIsClosedOnlyAfterItsCallInProgress(String call) {
    var cache = cache(LOADER, WRITER);
    Parking parking = backend.parkNext();
    Task<Void> running =
        parking.run(
            () -> {
              switch (call) {
                case "get" -> cache.get("k");
                case "getAll" -> cache.getAll(Set.of("k"));
                case "put" -> cache.put("k", 1);
                default -> cache.putAll(Map.of("k", 1));
              }
            });
    cache.close();
    assertThat(backend.closes).hasValue(0);
    parking.release();
    running.join();
    assertThat(backend.closes).hasValue(1);
  }

  @ParameterizedTest
  @MethodSource("dev.satsuma.jcache.WriterTest#writers")
  void aWriteThatWaitedForItsKeyNeverReachesAClosedWriter(Mutator mutator) {
    var cache = cache(WRITER);
    if (mutator.actsOn(true)) {
      cache.put("k", "old");
    }
    backend.drain();
    Parking parking = new Parking();
    Task<Object> holder =
        parking.start(() -> cache.invoke("k", (entry, arguments) -> parking.parkThen(null)));
    Task<Void> write = Task.run(() -> mutator.apply(cache, "new")).awaitBlocked();
    cache.close();
    assertThat(backend.closes).hasValue(1);
    parking.release();
    holder.join();
    assertThat(write.failure()).hasMessageContaining("is closed");
    assertThat(backend.calls).isEmpty();
  }

  @Test
  void aListenerMayCloseItsOwnManager() {
    var cache = cache(LISTENER, WRITER);
    events.hook = event -> manager.close();
    Task.run(() -> cache.put("k", 1)).join();
    assertThat(cache.isClosed()).isTrue();
    assertThat(List.of(backend.closes.get(), events.closes.get())).containsOnly(1);
  }

  @Test
  void aCreationThatFailsLeavesNothingBehind() {
    var configuration =
        with(LOADER, LISTENER)
            .addCacheEntryListenerConfiguration(
                new MutableCacheEntryListenerConfiguration<>(() -> null, null, true, true));
    assertThatThrownBy(() -> manager.createCache("c", configuration))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("returned null");
    assertThat(backend.closes).hasValue(1);
    assertThat(beansOf(manager)).isEmpty();
    assertThat(manager.createCache("c", with()).isClosed()).isFalse();
  }

  @Test
  void aCacheCreatedWhileItsManagerClosesIsNoOrphan() {
    Parking parking = new Parking();
    var creation =
        parking.start(
            () ->
                manager.createCache(
                    "c", with(LISTENER).setCacheLoaderFactory(() -> parking.parkThen(backend))));
    manager.close();
    parking.release();
    assertThat(creation.failure()).isInstanceOf(IllegalStateException.class);
    assertThat(List.of(backend.closes.get(), events.closes.get())).containsOnly(1);
    assertThat(beansOf(manager)).isEmpty();
  }

  @Test
  void aListenerRegisteredWhileItsCacheClosesIsClosed() {
    var cache = cache();
    Parking parking = new Parking();
    Task<Void> registration =
        parking.run(
            () ->
                cache.registerCacheEntryListener(
                    new MutableCacheEntryListenerConfiguration<>(
                        () -> parking.parkThen(events), null, true, true)));
    cache.close();
    parking.release();
    assertThat(registration.failure()).isInstanceOf(IllegalStateException.class);
    assertThat(events.closes).hasValue(1);
  }

  @Test
  void aHalfMadeCacheIsInvisibleAndItsRivalFindsItWhole() {
    Parking parking = new Parking();
    var first =
        parking.start(
            () ->
                manager.createCache(
                    "c",
                    with()
                        .addCacheEntryListenerConfiguration(
                            new MutableCacheEntryListenerConfiguration<>(
                                () -> parking.parkThen(events), null, true, true))));
    assertThat(manager.<String, Object>getCache("c")).isNull();
    assertThat(manager.getCacheNames()).isEmpty();
    Task<Void> rival =
        Task.run(
                () -> {
                  assertThatThrownBy(() -> manager.createCache("c", with()))
                      .isInstanceOf(CacheException.class);
                  manager.getCache("c").put("k", 1);
                })
            .awaitBlocked();
    parking.release();
    first.join();
    rival.join();
    assertThat(events.heard).containsExactly("CREATED k=1");
  }

  @Test
  void closesAndCreationsThatRaceLeaveNoDebris() {
    for (int round = 0; round < 60; round++) {
      CacheManager racing = managerWith();
      List<Backend> made = new CopyOnWriteArrayList<>();
      var configuration =
          with()
              .setCacheLoaderFactory(
                  () -> {
                    Backend loader = new Backend();
                    made.add(loader);
                    return loader;
                  });
      racing.createCache("first", configuration);
      CyclicBarrier start = new CyclicBarrier(3);
      Runnable creation =
          () -> {
            try {
              racing.createCache("second", configuration);
            } catch (IllegalStateException e) {
              assertThat(racing.isClosed()).isTrue();
            }
          };
      Stream.<Runnable>of(racing::close, provider::close, creation)
          .map(
              step ->
                  Task.run(
                      () -> {
                        start.await();
                        step.run();
                      }))
          .toList()
          .forEach(Task::join);
      assertThat(made).allMatch(loader -> loader.closes.get() == 1);
      assertThat(beansOf(racing)).isEmpty();
    }
  }
}
