package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;

/** Which callers get the result of a load or refresh, and what becomes of that result. */
class SharedResultTest extends JCacheFixture {
  private static final class ClientTimeout extends InterruptedIOException {
    private static final long serialVersionUID = 1;
  }

  private final Parking parking = new Parking();

  @Test
  void aClientsTimeoutIsSharedThoughItIsAnInterruptedIoException() {
    var cache = cache(LOADER);
    backend.hook =
        call -> {
          parking.park();
          throw new CacheLoaderException(new ClientTimeout());
        };
    List<Task<Object>> callers = new ArrayList<>(List.of(parking.start(() -> cache.get("k"))));
    for (int i = 0; i < 5; i++) {
      callers.add(Task.start(() -> cache.get("k")).awaitBlocked());
    }
    parking.release();
    callers.forEach(caller -> assertThat(caller.failure()).hasCauseInstanceOf(ClientTimeout.class));
    assertThat(backend.calls).containsExactly("load k");
  }

  @Test
  void aGetThatJoinedABulkLoadWhichLeftItsKeyOutLoadsTheKeyItself() {
    var cache = cache(LOADER);
    backend.once(parking::park);
    var bulk = parking.start(() -> cache.getAll(Set.of("a", "b")));
    backend.data.put("b", "v");
    var single = Task.start(() -> cache.get("b")).awaitBlocked();
    parking.release();
    assertThat(single.join()).isEqualTo("v");
    bulk.join();
  }

  @Test
  void aRefreshThatOutlivesItsEntryIsStored() {
    var cache = cache(LOADER, REFRESH, TEN_SECONDS, LISTENER);
    cache.put("k", "old");
    backend.data.put("k", "new");
    advance(7);
    cache.get("k");
    backend.once(
        () -> {
          advance(5);
          cache.cleanUp();
        });
    executor.runAll();
    assertThat(contents(cache)).isEqualTo(Map.of("k", "new"));
    assertThat(events.heard)
        .containsExactly("CREATED k=old", "EXPIRED k=old was old", "CREATED k=new");
  }

  @Test
  void aRefreshThatFindsNothingRemovesTheEntryWithAnEventAndWithoutTheWriter() {
    var cache = cache(LOADER, REFRESH, LISTENER, WRITER);
    cache.put("k", "old");
    backend.data.clear();
    advance(3);
    assertThat(cache.get("k")).isEqualTo("old");
    executor.runAll();
    assertThat(cache.containsKey("k")).isFalse();
    assertThat(events.heard).containsExactly("CREATED k=old", "REMOVED k=old was old");
    assertThat(backend.calls).containsExactly("write k=old", "load k");
    assertThat(statistics(cache).getCacheRemovals()).isZero();
  }

  @Test
  void aPutWinsOverARefreshThatFindsNothing() {
    var cache = cache(LOADER, REFRESH);
    cache.put("k", "old");
    advance(3);
    cache.get("k");
    backend.once(parking::park);
    Task<Void> refresh = parking.run(executor::runAll);
    cache.put("k", "new");
    parking.release();
    refresh.join();
    assertThat(contents(cache)).isEqualTo(Map.of("k", "new"));
  }
}
