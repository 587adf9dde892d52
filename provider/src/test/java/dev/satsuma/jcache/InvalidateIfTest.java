package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.integration.CacheWriterException;
import org.junit.jupiter.api.Test;

class InvalidateIfTest extends JCacheFixture {

  private final Parking parking = new Parking();

  private static boolean ofAnn(String key, Object value) {
    return value.equals("ann");
  }

  @Test
  void matchesAreRemovedWithOneWriterCallAndTheirEventsAndCounts() {
    var cache = cache(WRITER, LISTENER);
    cache.putAll(Map.of("a", "ann", "b", "bob", "c", "ann"));
    backend.drain();
    events.drain();
    cache.invalidateIf(InvalidateIfTest::ofAnn);
    assertThat(backend.calls).containsExactly("deleteAll [a, c]");
    assertThat(events.heard)
        .containsExactlyInAnyOrder("REMOVED a=ann was ann", "REMOVED c=ann was ann");
    assertThat(statistics(cache).getCacheRemovals()).isEqualTo(2);
    assertThat(statistics(cache).getCacheGets()).isZero();
    assertThat(contents(cache)).isEqualTo(Map.of("b", "bob"));
  }

  @Test
  void aTestOrAWriterThatThrowsLeavesTheEntries() {
    var cache = cache(WRITER);
    cache.putAll(Map.of("a", "ann", "b", 1));
    assertThatThrownBy(() -> cache.invalidateIf((key, value) -> ((String) value).length() > 0))
        .isInstanceOf(ClassCastException.class);
    backend.failWith(new ArithmeticException());
    assertThatThrownBy(() -> cache.invalidateIf(InvalidateIfTest::ofAnn))
        .isInstanceOf(CacheWriterException.class);
    assertThat(contents(cache)).containsOnlyKeys("a", "b");
  }

  @Test
  void theTestGetsCopiesAndIsNoAccess() {
    var cache = create(with().setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(seconds(10))));
    cache.put("read", new ArrayList<>(List.of(1)));
    cache.put("idle", new ArrayList<>(List.of(1)));
    advance(6);
    cache.invalidateIf((key, value) -> ((List<?>) value).removeIf(any -> true) && key.isEmpty());
    assertThat(cache.get("read")).isEqualTo(List.of(1));
    advance(6);
    assertThat(cache.containsKey("idle")).isFalse();
  }

  @Test
  void theResultsOfABulkLoadInFlightAreTestedBeforeTheyAreStored() {
    var cache = cache(LOADER, LISTENER);
    backend.data.putAll(Map.of("a", "ann", "b", "bob"));
    backend.once(parking::park);
    var load = parking.start(() -> cache.getAll(Set.of("a", "b")));
    cache.invalidateIf(InvalidateIfTest::ofAnn);
    parking.release();
    assertThat(load.join()).hasSize(2);
    assertThat(contents(cache)).isEqualTo(Map.of("b", "bob"));
    assertThat(events.heard).containsExactly("CREATED b=bob");
  }

  @Test
  void aLaterReaderDoesNotGetAMatchThatWasInFlight() {
    var cache = cache();
    CompletableFuture<Object> stage = new CompletableFuture<>();
    var earlier = cache.getAsyncFrom("k", () -> stage);
    cache.invalidateIf(InvalidateIfTest::ofAnn);
    var later = Task.start(() -> cache.get("k", () -> "bob"));
    Await.until("the later reader has missed", () -> cache.stats().missCount() == 2);
    stage.complete("ann");
    assertThat(earlier.join()).isEqualTo("ann");
    assertThat(later.join()).isEqualTo("bob");
    assertThat(cache.get("k")).isEqualTo("bob");
  }

  @Test
  void aRefreshInFlightDoesNotBringAMatchIn() {
    var cache = cache(LOADER, REFRESH);
    cache.put("k", "bob");
    backend.data.put("k", "ann");
    advance(3);
    cache.get("k");
    backend.once(parking::park);
    Task<Void> refresh = parking.run(executor::runAll);
    cache.invalidateIf(InvalidateIfTest::ofAnn);
    parking.release();
    refresh.join();
    assertThat(contents(cache)).doesNotContainValue("ann");
    executor.runAll();
  }

  @Test
  void aValueThatIsReplacedAfterItsTestIsTestedAgain() {
    var cache = cache();
    cache.put("k", "ann");
    Task<Void> invalidation =
        parking.run(
            () -> cache.invalidateIf((key, value) -> parking.parkThen(value).equals("ann")));
    cache.put("k", "bob");
    parking.release();
    invalidation.join();
    assertThat(cache.get("k")).isEqualTo("bob");
  }

  @Test
  void aLoadThatBeginsAfterwardsIsStored() {
    var cache = cache();
    cache.invalidateIf(InvalidateIfTest::ofAnn);
    cache.get("k", () -> "ann");
    assertThat(cache.containsKey("k")).isTrue();
  }
}
