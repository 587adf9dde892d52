package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.processor.EntryProcessorException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProcessorTest extends JCacheFixture {
  /** The steps are get, set and remove. The source has the value "source". */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      false | ''             | ''                  | ''                    |        | 0 | 0
      true  | ''             | ''                  | ''                    | old    | 0 | 0
      false | get get        | load k              | CREATED k=source      | source | 0 | 0
      false | get set        | load k, write k=new | CREATED k=new         | new    | 1 | 0
      false | get remove     | load k, delete k    | ''                    |        | 0 | 0
      false | get set remove | load k, delete k    | ''                    |        | 0 | 0
      false | remove         | delete k            | ''                    |        | 0 | 0
      false | set remove     | ''                  | ''                    |        | 0 | 0
      false | set get        | write k=new         | CREATED k=new         | new    | 1 | 0
      true  | remove get     | delete k            | REMOVED k=old was old |        | 0 | 1
      true  | set remove     | delete k            | REMOVED k=old was old |        | 0 | 1
      true  | remove set     | write k=new         | UPDATED k=new was old | new    | 1 | 0
      """)
  void onlyTheNetEffectOfAProcessorIsApplied(
      boolean present,
      String steps,
      String calls,
      String event,
      String left,
      long puts,
      long removals) {
    var cache = cache(LOADER, WRITER, LISTENER);
    if (present) {
      cache.put("k", "old");
    }
    backend.data.put("k", "source");
    backend.drain();
    events.drain();
    var statistics = statistics(cache);
    statistics.clear();

    cache.invoke(
        "k",
        (entry, arguments) -> {
          for (String step : steps.split(" ", -1)) {
            switch (step) {
              case "get" -> assertThat(entry.getValue() != null).isEqualTo(entry.exists());
              case "set" -> entry.setValue("new");
              case "remove" -> entry.remove();
              default -> assertThat(step).isEmpty();
            }
          }
          return null;
        });

    assertThat(String.join(", ", backend.calls)).isEqualTo(calls);
    assertThat(String.join(", ", events.heard)).isEqualTo(event);
    assertThat(
            List.of(
                statistics.getCacheHits(),
                statistics.getCacheMisses(),
                statistics.getCachePuts(),
                statistics.getCacheRemovals()))
        .containsExactly(present ? 1L : 0L, present ? 0L : 1L, puts, removals);
    assertThat(contents(cache).get("k")).isEqualTo(left);
  }

  @Test
  void onlyTheFailingKeysResultThrows() {
    var cache = cache();
    var failure = new EntryProcessorException();
    var results =
        cache.invokeAll(
            Set.of("a", "b", "c"),
            (entry, arguments) -> {
              entry.setValue(1);
              if (entry.getKey().equals("b")) {
                throw failure;
              }
              return entry.getKey();
            });
    assertThat(results.get("a").get()).isEqualTo("a");
    assertThat(results.get("c").get()).isEqualTo("c");
    assertThatThrownBy(results.get("b")::get).isSameAs(failure);
    assertThat(contents(cache)).containsOnlyKeys("a", "c");
  }

  @Test
  void anEntryDoesNotExpireUnderItsProcessor() {
    var cache = cache(TEN_SECONDS, LISTENER);
    cache.put("k", "v");
    List<Object> seen =
        cache.invoke(
            "k",
            (entry, arguments) -> {
              boolean before = entry.exists();
              advance(11);
              cache.cleanUp();
              return List.of(before, entry.getValue(), entry.exists());
            });
    assertThat(seen).containsExactly(true, "v", true);
    assertThat(cache.get("k")).isNull();
    assertThat(events.heard).containsExactly("CREATED k=v", "EXPIRED k=v was v");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aChangeInPlaceBeforeAFailureStaysOnlyByReference(boolean byValue) {
    var cache = create(this.<String, int[]>bare().setStoreByValue(byValue));
    cache.put("k", new int[] {1});
    assertThatThrownBy(
            () ->
                cache.invoke(
                    "k",
                    (entry, arguments) -> {
                      entry.getValue()[0] = 2;
                      throw new ArithmeticException();
                    }))
        .isInstanceOf(EntryProcessorException.class)
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(cache.get("k")).containsExactly(byValue ? 1 : 2);
  }

  @Test
  void failingProcessorsLeaveNothingBehind() {
    var cache = cache();
    cache.put("k", "old");
    var exception = new EntryProcessorException();
    var error = new LinkageError();
    for (int i = 0; i < 20_000; i++) {
      boolean fatal = i % 3 == 0;
      String key = i % 2 == 0 ? "k" : "absent" + i;
      Throwable thrown =
          catchThrowable(
              () ->
                  cache.invoke(
                      key,
                      (entry, arguments) -> {
                        entry.setValue("new");
                        if (fatal) {
                          throw error;
                        }
                        throw exception;
                      }));
      assertThat(thrown).isSameAs(fatal ? error : exception);
    }
    assertThat(contents(cache)).isEqualTo(Map.of("k", "old"));
    assertThat(cache.putIfAbsent("absent1", "v")).isTrue();
  }
}
