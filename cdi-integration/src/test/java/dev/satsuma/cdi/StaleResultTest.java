package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.Call.Pause;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StaleResultTest extends StoreFixture {
  enum Change {
    PUT,
    REMOVE,
    REMOVE_ALL;

    Object make() {
      switch (this) {
        case PUT -> store.put("k", "new");
        case REMOVE -> store.remove("k");
        case REMOVE_ALL -> store.removeAll();
      }
      return this;
    }

    Object leaves() {
      return this == PUT ? "new" : null;
    }
  }

  private final Pause pause = new Pause();

  @ParameterizedTest
  @EnumSource
  void aChangeDuringTheRunKeepsItsResultOut(Change change) throws Exception {
    var run = pause.park(() -> store.find("k", () -> pause.pass("stale")));
    change.make();
    pause.open();
    assertThat(run.result()).isEqualTo("stale");
    assertThat(cached("k")).isEqualTo(change.leaves());
  }

  @ParameterizedTest
  @EnumSource
  void aCallAfterTheChangeDoesNotJoinTheOldRun(Change change) throws Exception {
    var run = pause.park(() -> store.find("k", () -> pause.pass("stale")));
    change.make();
    assertThat(Call.start(() -> store.find("k", () -> "new")).result()).isEqualTo("new");
    pause.open();
    run.result();
    assertThat(cached("k")).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeBetweenTheCheckAndThePutGoesAfterThePut(Change change) throws Exception {
    hooks.before("put", () -> pause.pass(null));
    var run = pause.park(() -> store.find("k", () -> "stale"));
    var changer = Call.waiting(change::make);
    assertThat(changer.task()).isNotDone();
    pause.open();
    changer.result();
    run.result();
    assertThat(app.warnings).isEmpty();
    assertThat(cached("k")).isEqualTo(change.leaves());
  }

  @ParameterizedTest
  @EnumSource
  void aChangeMadeFromWithinThePutIsRepeatedAfterIt(Change change) throws Exception {
    hooks.before("put", change::make);
    assertThat(store.find("k", () -> "stale")).isEqualTo("stale");
    assertThat(cached("k")).isEqualTo(change.leaves());
  }

  @Test
  void aRunThatStartsWhileAPutIsUnderWayCannotOverwriteIt() throws Exception {
    var beforePut = new Pause();
    hooks.before("put", () -> beforePut.pass(null));
    var changer = beforePut.park(Change.PUT::make);
    var run = pause.park(() -> store.find("k", () -> pause.pass("stale")));
    hooks.after(
        "put",
        () -> {
          pause.open();
          return run.result();
        });
    beforePut.open();
    changer.result();
    assertThat(cached("k")).isEqualTo("new");
  }

  @Test
  void aRunThatOutlastsAMethodWhichRemovedFirstIsNotStored() throws Exception {
    var run =
        (Call<?>)
            store.removeFirst(
                "k", () -> pause.park(() -> store.find("k", () -> pause.pass("old"))));
    pause.open();
    run.result();
    assertThat(cached("k")).isNull();
  }

  @Test
  void aRefreshSupersedesAnOlderRun() throws Exception {
    var run = pause.park(() -> store.find("k", () -> pause.pass("stale")));
    store.refresh("k", () -> "new");
    pause.open();
    run.result();
    assertThat(cached("k")).isEqualTo("new");
  }

  @Test
  void aRemovalFromTheExceptionCacheKeepsAStaleFailureOut() throws Exception {
    var failure = new IOException();
    var run =
        pause.park(() -> store.findOrFail("k", () -> Store.throwing(pause.pass(failure)).call()));
    store.forgetFailure("k");
    pause.open();
    assertThatThrownBy(run::result).cause().isSameAs(failure);
    assertThat(app.cache("failures")).isEmpty();
  }

  @Test
  void underContentionNoCallReadsAVersionOlderThanTheLastChangeBeforeIt() throws Exception {
    var source = new AtomicInteger();
    var published = new AtomicInteger();
    int last = 1_500;
    List<Call<Object>> readers = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      readers.add(
          Call.start(
              () -> {
                for (int floor = 0; floor < last; floor = published.get()) {
                  assertThat((int) store.find("k", source::get)).isGreaterThanOrEqualTo(floor);
                }
                return null;
              }));
    }
    try {
      while (source.get() < last) {
        int version = source.incrementAndGet();
        switch (version % 3) {
          case 0 -> store.put("k", version);
          case 1 -> store.remove("k");
          default -> store.removeAll();
        }
        published.set(version);
        assertThat(store.find("k", source::get)).isEqualTo(version);
      }
    } finally {
      published.set(last);
    }
    for (Call<Object> reader : readers) {
      reader.result();
    }
  }
}
