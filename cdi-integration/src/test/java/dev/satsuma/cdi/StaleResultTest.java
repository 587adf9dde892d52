package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.Call.Gate;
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

  private final Gate gate = new Gate();

  @ParameterizedTest
  @EnumSource
  void aChangeDuringTheRunKeepsItsResultOut(Change change) throws Exception {
    var run = gate.park(() -> store.find("k", () -> gate.pass("stale")));
    change.make();
    gate.open();
    assertThat(run.result()).isEqualTo("stale");
    assertThat(cached("k")).isEqualTo(change.leaves());
  }

  @ParameterizedTest
  @EnumSource
  void aCallAfterTheChangeDoesNotJoinTheOldRun(Change change) throws Exception {
    var run = gate.park(() -> store.find("k", () -> gate.pass("stale")));
    change.make();
    assertThat(Call.start(() -> store.find("k", () -> "new")).result()).isEqualTo("new");
    gate.open();
    run.result();
    assertThat(cached("k")).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeBetweenTheCheckAndThePutGoesAfterThePut(Change change) throws Exception {
    hooks.before("put", () -> gate.pass(null));
    var run = gate.park(() -> store.find("k", () -> "stale"));
    var changer = Call.waiting(change::make);
    assertThat(changer.task()).isNotDone();
    gate.open();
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
    var beforePut = new Gate();
    hooks.before("put", () -> beforePut.pass(null));
    var changer = beforePut.park(Change.PUT::make);
    var run = gate.park(() -> store.find("k", () -> gate.pass("stale")));
    hooks.after(
        "put",
        () -> {
          gate.open();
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
            store.removeFirst("k", () -> gate.park(() -> store.find("k", () -> gate.pass("old"))));
    gate.open();
    run.result();
    assertThat(cached("k")).isNull();
  }

  @Test
  void aRefreshSupersedesAnOlderRun() throws Exception {
    var run = gate.park(() -> store.find("k", () -> gate.pass("stale")));
    store.refresh("k", () -> "new");
    gate.open();
    run.result();
    assertThat(cached("k")).isEqualTo("new");
  }

  @Test
  void aRemovalFromTheExceptionCacheKeepsAStaleFailureOut() throws Exception {
    var failure = new IOException();
    var run =
        gate.park(() -> store.findOrFail("k", () -> Store.throwing(gate.pass(failure)).call()));
    store.forgetFailure("k");
    gate.open();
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
