package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.Set;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A close ends every wait at once, though the user code that is waited for has not returned. */
class WaitsEndAtCloseTest extends JCacheFixture {
  private final Parking parking = new Parking();

  private void assertEndsAtClose(Cache<?, ?> cache, Task<?> owner, Task.Action call) {
    Task<Void> waiter = Task.run(call).awaitBlocked();
    cache.close();
    assertThat(waiter.failure())
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("is closed");
    assertThat(owner.isDone()).isFalse();
    parking.release();
    owner.join();
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "getAll", "computeIfAbsent"})
  void aWaitForALoadEnds(String call) {
    var cache = cache(LOADER);
    backend.once(parking::park);
    assertEndsAtClose(
        cache,
        parking.start(() -> cache.get("k")),
        () -> {
          switch (call) {
            case "get" -> cache.get("k");
            case "getAll" -> cache.getAll(Set.of("k"));
            default -> cache.computeIfAbsent("k", key -> "v");
          }
        });
  }

  @ParameterizedTest
  @EnumSource(names = {"PUT", "PUT_ALL", "REPLACE_IF_EQUAL", "INVOKE_SET", "REMOVE_ALL", "CLEAR"})
  void aWaitForAProcessorEnds(Mutator mutator) {
    var cache = cache();
    cache.put("k", "old");
    assertEndsAtClose(
        cache,
        parking.start(() -> cache.invoke("k", (entry, arguments) -> parking.parkThen(null))),
        () -> mutator.apply(cache, "new"));
  }

  @Test
  void aWaitForASynchronousListenerEnds() {
    var cache = cache(LISTENER);
    events.hook = event -> parking.park();
    assertEndsAtClose(cache, parking.run(() -> cache.put("k", 1)), () -> cache.put("k", 2));
  }

  @Test
  void aWaitForASlowAsynchronousListenerEnds() {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    events.hook = event -> parking.park();
    cache.put("k", 0);
    Task<Void> listener = parking.run(executor::runAll);
    assertEndsAtClose(
        cache,
        listener,
        () -> {
          for (int i = 0; i < 70_000; i++) {
            cache.put("k", i);
          }
        });
    assertThat(events.closes).hasValue(1);
  }

  @Test
  void aQueuedLoadAllFailsThoughItsExecutorNeverRunsIt() {
    var cache = cache(LOADER);
    Completion completion = new Completion();
    cache.loadAll(Set.of("k"), true, completion);
    cache.close();
    assertThat(completion.calls).singleElement().isInstanceOf(IllegalStateException.class);
    assertThat(backend.closes).hasValue(1);
  }

  @Test
  void aRunningLoadAllFailsOnceThoughItsLoaderHasStalled() {
    var cache = cache(LOADER);
    backend.once(parking::park);
    Completion completion = new Completion();
    cache.loadAll(Set.of("k"), true, completion);
    Task<Void> worker = parking.run(executor::runAll);
    Task<Void> close = Task.run(cache::close);
    Await.until("the listener is called", () -> !completion.calls.isEmpty());
    close.join();
    assertThat(backend.closes).hasValue(0);
    parking.release();
    worker.join();
    assertThat(completion.calls).singleElement().isInstanceOf(IllegalStateException.class);
    assertThat(backend.closes).hasValue(1);
  }

  @Test
  void aWaitForAnotherThreadsCreationEndsWithTheManager() {
    var slow = with().setCacheLoaderFactory(() -> parking.parkThen(backend));
    var first = parking.start(() -> manager.createCache("c", slow));
    var second = Task.start(() -> manager.createCache("c", with())).awaitBlocked();
    manager.close();
    assertThat(second.failure()).hasMessageContaining("is closed");
    assertThat(first.isDone()).isFalse();
    parking.release();
    assertThat(first.failure()).hasMessageContaining("is closed");
  }
}
