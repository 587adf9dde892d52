package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Task;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RemovalTest extends CacheFixture {
  private final AtomicReference<Cache<String, String>> self = new AtomicReference<>();

  @ParameterizedTest
  @EnumSource
  void aValueThatStaysInUseIsNotReported(Variant variant) {
    var cache = loading(variant.apply(listening()), key -> "same");
    cache.put("k", "same");
    cache.refresh("k");
    cache.put("k", "same");
    cache.asMap().replace("k", "same");
    cache.asMap().computeIfAbsent("k", key -> "other");
    cache.asMap().compute("k", (key, old) -> old);
    cache.put("k", "same", MINUTE);
    assertThat(notices).isEmpty();
    cache.put("k", new String("same".toCharArray()));
    assertThat(notices).containsExactly("k=same REPLACED");
  }

  @ParameterizedTest
  @EnumSource
  void invalidateAllEndsThoughTheListenerPutsEachKeyBack(Variant variant) {
    self.set(
        manual(
            variant
                .apply(builder())
                .removalListener(
                    (RemovalNotification<String, String> notice) -> {
                      notices.add(notice.getValue());
                      self.get().put(notice.getKey(), "again");
                    })));
    List<String> keys = IntStream.range(0, 50).mapToObj(i -> "key" + i).toList();
    keys.forEach(key -> self.get().put(key, key));
    self.get().invalidateAll();
    assertThat(notices).containsExactlyInAnyOrderElementsOf(keys);
    assertThat(self.get().getAllPresent(keys).values()).hasSize(50).containsOnly("again");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aChainOfNoticesKeepsTheStackFlat(boolean blocking) {
    Set<Long> depths = new HashSet<>();
    RemovalListener<String, String> removeNext =
        notice -> {
          if (loads.incrementAndGet() % 1000 == 0) {
            depths.add(StackWalker.getInstance().walk(Stream::count));
          }
          self.get().invalidate(notice.getValue());
        };
    self.set(
        manual(
            blocking
                ? builder().blockingRemovalListener(removeNext)
                : builder().removalListener(removeNext)));
    IntStream.range(0, 10_000).forEach(i -> self.get().put("key" + i, "key" + (i + 1)));
    self.get().invalidate("key0");
    assertThat(loads).hasValue(10_000);
    assertThat(depths).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "getAll", "getAsync", "refresh", "compute"})
  void aBlockingListenerFinishesBeforeTheKeyIsLoadedAgain(String reader) {
    var builder =
        builder()
            .expireAfterWrite(SECOND)
            .blockingRemovalListener(notice -> notices.add(parking.parkThen("save")));
    Function<String, String> load =
        key -> {
          notices.add("load");
          return "new";
        };
    var cache = loading(builder, load::apply);
    cache.put("k", "old");
    ticker.advance(MINUTE);
    Task<Void> saver = parking.run(cache::cleanUp);
    Task<Void> loader =
        Task.run(
                () -> {
                  switch (reader) {
                    case "get" -> cache.get("k");
                    case "getAll" -> cache.getAll(List.of("k"));
                    case "getAsync" -> cache.getAsync("k").join();
                    case "refresh" -> cache.refresh("k");
                    default -> cache.asMap().computeIfAbsent("k", load);
                  }
                })
            .awaitBlocked();
    executor.runAll();
    parking.release();
    saver.join();
    executor.runAll();
    loader.join();
    assertThat(notices).containsExactly("save", "load");
  }

  @Test
  void noticesOfOneKeyStayInOrderWithoutDelayingItsWriters() {
    Cache<String, String> cache =
        manual(
            builder()
                .removalListener(
                    notice ->
                        notices.add(
                            notice.getValue().equals("1")
                                ? parking.parkThen("k=1")
                                : notice.toString())));
    cache.put("k", "1");
    Task<Void> slow = parking.run(() -> cache.put("k", "2"));
    cache.put("k", "3");
    cache.invalidate("k");
    assertThat(notices).isEmpty();
    parking.release();
    slow.join();
    assertThat(notices).containsExactly("k=1", "k=2", "k=3");
  }

  @Test
  void aWriterWaitsForAStuckListenerRatherThanQueueWithoutLimit() {
    Cache<String, String> cache =
        manual(builder().removalListener(notice -> notices.add(parking.parkThen("told"))));
    cache.put("k", "first");
    Task<Void> slow = parking.run(() -> cache.put("k", "second"));
    Task<Void> writer =
        Task.run(() -> IntStream.range(0, 5000).forEach(i -> cache.put("k", next())))
            .awaitBlocked();
    assertThat(loads.get()).isLessThan(2000);
    parking.release();
    slow.join();
    writer.join();
    assertThat(notices).hasSize(5001);
  }

  @ParameterizedTest
  @EnumSource
  void aDeadEntryIsReportedOnceWithItsTrueCauseWhateverFindsIt(Mutation mutation) {
    for (RemovalCause cause : List.of(RemovalCause.EXPIRED, RemovalCause.COLLECTED)) {
      boolean expiring = cause == RemovalCause.EXPIRED;
      Cache<String, String> cache =
          manual(
              (expiring ? listening().expireAfterWrite(SECOND) : listening().weakValues())
                  .concurrencyLevel(1));
      List<String> keys = IntStream.range(0, 100).mapToObj(i -> i == 99 ? "k" : "key" + i).toList();
      keys.forEach(key -> cache.put(key, "v"));
      ticker.advance(MINUTE);
      if (!expiring) {
        keys.forEach(key -> Structure.collectValue(cache, key));
      }
      mutation.apply(cache);
      cache.cleanUp();
      assertThat(notices)
          .containsExactlyInAnyOrderElementsOf(
              keys.stream().map(key -> key + (expiring ? "=v " : "=null ") + cause).toList());
      assertThat(cache.stats().evictionCount()).isEqualTo(100);
      notices.clear();
    }
  }

  @Test
  void removingAnEntryAsItIsBeingEvictedGivesOneNotice() {
    Cache<String, String> cache =
        manual(
            builder()
                .maximumSize(1)
                .removalListener(
                    notice -> notices.add(parking.parkThen(notice + " " + notice.getCause()))));
    cache.put("k", "v");
    Task<Void> evictor = parking.run(() -> cache.put("other", "v"));
    assertThat(cache.asMap().remove("k")).isNull();
    parking.release();
    evictor.join();
    assertThat(notices).containsExactly("k=v SIZE");
  }

  @Test
  void whatAListenerThrowsIsLoggedAndTheOtherNoticesFollow() {
    Cache<String, String> cache =
        manual(
            builder()
                .removalListener(
                    notice ->
                        raise(
                            notice.getKey().equals("a")
                                ? new ArithmeticException()
                                : new LinkageError())));
    cache.putAll(Map.of("a", "v", "b", "v"));
    cache.invalidateAll();
    assertThat(logs.thrown()).hasSize(2);
    assertThat(cache.size()).isZero();
  }

  @Test
  void anAsynchronousListenerRunsOnItsExecutor() {
    RemovalListener<String, String> listener =
        notice -> notices.add(notice + " " + notice.wasEvicted());
    Cache<String, String> cache =
        manual(
            builder()
                .maximumSize(1)
                .removalListener(RemovalListeners.asynchronous(listener, executor)));
    cache.put("a", "1");
    cache.put("b", "2");
    cache.invalidate("b");
    assertThat(notices).isEmpty();
    executor.runAll();
    assertThat(notices).containsExactly("a=1 true", "b=2 false");
  }
}
