package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import javax.cache.integration.CacheWriter;
import javax.cache.integration.CacheWriterException;
import javax.cache.processor.EntryProcessorException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Write-through: the cache and the system of record never drift apart. */
class WriterTest extends JCacheFixture {
  static Stream<Mutator> writers() {
    return Mutator.all().filter(mutator -> mutator != Mutator.CLEAR);
  }

  static Stream<Mutator> storers() {
    return Mutator.all().filter(Mutator::stores);
  }

  /** Returns a cache in which the mutator has something to do, with nothing recorded yet. */
  private SatsumaCache<String, Object> readyFor(
      Mutator mutator, Configuration<String, Object> configuration) {
    var cache = create(configuration);
    if (mutator.actsOn(true)) {
      cache.put("k", "old");
    }
    backend.drain();
    events.drain();
    statistics(cache).clear();
    return cache;
  }

  private void assertUntouched(Mutator mutator, Cache<String, Object> cache) {
    assertThat(contents(cache))
        .isEqualTo(mutator.actsOn(true) ? Map.of("k", "old") : Map.of())
        .isEqualTo(backend.data);
    assertThat(events.heard).isEmpty();
    assertThat(statistics(cache).getCachePuts() + statistics(cache).getCacheRemovals()).isZero();
  }

  @ParameterizedTest
  @MethodSource("writers")
  void theOrderIsWriteStoreCountNotify(Mutator mutator) {
    var cache = readyFor(mutator, with(WRITER, LISTENER));
    var before = contents(cache);
    List<Object> seen = new ArrayList<>();
    Runnable look =
        () -> {
          seen.add(contents(cache));
          seen.add(statistics(cache).getCachePuts() + statistics(cache).getCacheRemovals());
        };
    backend.hook = call -> look.run();
    events.hook = event -> look.run();
    mutator.apply(cache, "new");
    assertThat(seen).containsExactly(before, 0L, mutator.result(), 1L);
    assertThat(backend.data).isEqualTo(mutator.result());
  }

  @ParameterizedTest
  @MethodSource("writers")
  void aFailingWriterLeavesNoChangeNoEventAndNoCount(Mutator mutator) {
    var cache = readyFor(mutator, with(WRITER, LISTENER));
    var failure = new ArithmeticException();
    backend.failWith(failure);
    Throwable thrown = catchThrowable(() -> mutator.apply(cache, "new"));
    if (mutator.name().startsWith("INVOKE")) {
      assertThat(thrown).isInstanceOf(EntryProcessorException.class);
      thrown = thrown.getCause();
    }
    assertThat(thrown).isInstanceOf(CacheWriterException.class).hasCause(failure);
    assertUntouched(mutator, cache);
  }

  @ParameterizedTest
  @MethodSource("storers")
  void aValueThatCannotBeCopiedFailsBeforeTheWriter(Mutator mutator) {
    var cache = readyFor(mutator, with(WRITER, LISTENER));
    assertThatThrownBy(() -> mutator.apply(cache, new Object())).isInstanceOf(CacheException.class);
    assertThat(backend.calls).isEmpty();
    assertUntouched(mutator, cache);
  }

  @ParameterizedTest
  @MethodSource("storers")
  @SuppressWarnings("unchecked")
  void aValueOfTheWrongTypeFailsBeforeTheWriter(Mutator mutator) {
    var cache =
        readyFor(
            mutator,
            with(WRITER, LISTENER).setTypes(String.class, (Class<Object>) (Class<?>) String.class));
    Throwable thrown = catchThrowable(() -> mutator.apply(cache, 42));
    assertThat(thrown instanceof EntryProcessorException ? thrown.getCause() : thrown)
        .isInstanceOf(ClassCastException.class);
    assertThat(backend.calls).isEmpty();
    assertUntouched(mutator, cache);
  }

  @ParameterizedTest
  @MethodSource("storers")
  void aFailingWeigherFailsBeforeTheWriter(Mutator mutator) {
    var cache =
        readyFor(
            mutator,
            with(WRITER, LISTENER)
                .setMaximumWeight(9)
                .setWeigherFactory(() -> (key, value) -> value.equals("new") ? -1 : 1));
    assertThatThrownBy(() -> mutator.apply(cache, "new")).hasMessageContaining("weight");
    assertThat(backend.calls).isEmpty();
    assertUntouched(mutator, cache);
  }

  @ParameterizedTest
  @MethodSource("writers")
  void aPutWaitsForTheWriterOfItsKey(Mutator mutator) {
    var cache = readyFor(mutator, with(WRITER));
    Parking parking = backend.parkNext();
    Task<Void> first = parking.run(() -> mutator.apply(cache, "new"));
    Task<Void> second = Task.run(() -> cache.put("k", "last")).awaitBlocked();
    parking.release();
    first.join();
    second.join();
    assertThat(contents(cache)).isEqualTo(Map.of("k", "last")).isEqualTo(backend.data);
  }

  @Test
  void writeThroughWithoutAWriterIsAPlainCacheWithAWarning() {
    var cache = create(with().setWriteThrough(true));
    cache.put("k", "v");
    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(logs.messages()).anyMatch(line -> line.contains("no writer"));
  }

  @Test
  void aWritersOwnExceptionIsNotWrappedAgain() {
    var cache = cache(WRITER);
    var failure = new CacheWriterException();
    backend.failWith(failure);
    assertThatThrownBy(() -> cache.put("k", "v")).isSameAs(failure);
    assertThatThrownBy(() -> cache.removeAll(Set.of("k"))).isSameAs(failure);
  }

  @Test
  void whatABulkWriterAcceptedBeforeItThrewIsApplied() {
    var failure = new CacheWriterException();
    List<Object> accepted = new ArrayList<>();
    var cache =
        create(
            with(LISTENER, WRITER)
                .setCacheWriterFactory(
                    () ->
                        new CacheWriter<String, Object>() {
                          @Override
                          public void write(Cache.Entry<? extends String, ?> entry) {}

                          @Override
                          public void delete(Object key) {}

                          @Override
                          public void writeAll(
                              Collection<Cache.Entry<? extends String, ?>> entries) {
                            var first = entries.iterator().next();
                            accepted.add(first.getKey());
                            entries.remove(first);
                            throw failure;
                          }

                          @Override
                          public void deleteAll(Collection<?> keys) {
                            keys.remove("x");
                            throw failure;
                          }
                        }));
    assertThatThrownBy(() -> cache.putAll(Map.of("a", 1, "b", 1, "c", 1))).isSameAs(failure);
    assertThat(contents(cache)).isEqualTo(Map.of(accepted.get(0), 1));
    assertThat(events.drain()).containsExactly("CREATED " + accepted.get(0) + "=1");
    assertThat(statistics(cache).getCachePuts()).isEqualTo(1);

    cache.put("x", 2);
    assertThatThrownBy(cache::removeAll).isSameAs(failure);
    assertThat(contents(cache)).isEqualTo(Map.of(accepted.get(0), 1));
    assertThat(statistics(cache).getCacheRemovals()).isEqualTo(1);
  }

  @Test
  void aBulkWriterThatReturnsHasWrittenAllThoughItRemovedNothing() {
    var cache = cache(WRITER);
    cache.putAll(Map.of("a", 1, "b", 2));
    assertThat(contents(cache)).hasSize(2).isEqualTo(backend.data);
    assertThat(backend.calls).containsExactly("writeAll {a=1, b=2}");
  }

  @Test
  void aKeyAddedDuringRemoveAllDoesNotLeaveWithoutItsDelete() {
    var cache = cache(WRITER);
    cache.put("a", 1);
    Parking parking = backend.parkNext();
    Task<Void> removal = parking.run(cache::removeAll);
    cache.put("b", 2);
    parking.release();
    removal.join();
    assertThat(contents(cache)).isEqualTo(Map.of("b", 2)).isEqualTo(backend.data);
  }

  @ParameterizedTest
  @EnumSource(names = {"NOTHING", "WRITER", "LISTENER"})
  void aNullInsideABulkCallChangesNothing(Feature path) {
    var cache = cache(path);
    Map<String, Object> entries = new LinkedHashMap<>(Map.of("a", 1));
    entries.put("b", null);
    assertThatThrownBy(() -> cache.putAll(entries)).isInstanceOf(NullPointerException.class);
    assertThat(contents(cache)).isEmpty();
    assertThat(backend.calls).isEmpty();
    cache.put("a", 1);
    assertThatThrownBy(() -> cache.removeAll(new LinkedHashSet<>(Arrays.asList("a", null))))
        .isInstanceOf(NullPointerException.class);
    assertThat(contents(cache)).containsOnlyKeys("a");
  }
}
