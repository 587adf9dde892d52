package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.Call.Gate;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.Test;

class SingleFlightTest extends StoreFixture {
  private final Gate gate = new Gate();

  @Test
  void concurrentMissesRunTheMethodOnceAndGetTheirOwnCopies() throws Exception {
    var value = new ArrayList<>(List.of("v"));
    var leader = gate.park(() -> store.find("k", () -> gate.pass(value)));
    var second = Call.waiting(() -> store.find("k", UNREACHED));
    var third = Call.waiting(() -> store.find("k", UNREACHED));
    gate.open();
    assertThat(leader.result()).isSameAs(value);
    assertThat(second.result()).isEqualTo(value).isNotSameAs(value).isNotSameAs(third.result());
  }

  @Test
  void waitersShareANullResult() throws Exception {
    gate.park(() -> store.find("k", () -> gate.pass(null)));
    var waiter = Call.waiting(() -> store.find("k", UNREACHED));
    gate.open();
    assertThat(waiter.result()).isNull();
  }

  @Test
  void waitersShareAFailureAndTheNextCallRunsAgain() throws Exception {
    var failure = new IOException("down");
    gate.park(() -> store.find("k", () -> Store.throwing(gate.pass(failure)).call()));
    var waiter = Call.waiting(() -> store.find("k", UNREACHED));
    gate.open();
    assertThatThrownBy(waiter::result).cause().isSameAs(failure);
    assertThat(store.find("k", () -> "up")).isEqualTo("up");
  }

  @Test
  void aRunThatEndsRightAfterAnotherCallsMissIsNotRepeated() throws Exception {
    hooks.after("get", () -> Call.start(() -> store.find("k", () -> "first")).result());
    assertThat(store.find("k", UNREACHED)).isEqualTo("first");
  }

  @Test
  void aSlowRunHoldsUpNoOtherKeyEvenOfTheSameHash() throws Exception {
    var slow = gate.park(() -> store.find("Aa", () -> gate.pass("slow")));
    assertThat(store.find("BB", () -> "quick")).isEqualTo("quick");
    store.remove("BB");
    gate.open();
    slow.result();
    assertThat(cached("Aa")).isEqualTo("slow");
  }

  @Test
  void noMonitorOrLockIsHeldWhileTheMethodRuns() throws Exception {
    var call = gate.park(() -> store.find("k", () -> gate.pass("v")));
    ThreadInfo info =
        Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(true, true))
            .filter(each -> each.getThreadName().equals(call.thread().getName()))
            .findFirst()
            .orElseThrow();
    gate.open();
    call.result();
    assertThat(info.getLockedMonitors()).isEmpty();
    assertThat(info.getLockedSynchronizers()).isEmpty();
  }

  @Test
  void aMethodMayCallItselfWithItsOwnKey() throws Exception {
    Callable<Object> inner = () -> store.find("b", () -> store.find("a", () -> "in"));
    assertThat(Call.start(() -> store.find("a", () -> inner.call() + "-out")).result())
        .isEqualTo("in-out");
    assertThat(cached("a")).isEqualTo("in-out");
  }

  @Test
  void threeThreadsThatNeedEachOthersKeysAllFinish() throws Exception {
    var barrier = new CyclicBarrier(3);
    List<Call<Object>> calls = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      int key = i;
      Callable<Object> body =
          () -> {
            barrier.await();
            return store.find((key + 1) % 3, () -> "end");
          };
      calls.add(Call.start(() -> store.find(key, body)));
    }
    for (Call<Object> call : calls) {
      assertThat(call.result()).isEqualTo("end");
    }
  }

  @Test
  void aWaiterTakesOverFromAnInterruptedRunWhoseFailureIsNotCached() throws Exception {
    var leader = gate.park(() -> store.findOrFail("k", () -> gate.pass("never")));
    var waiter = Call.waiting(() -> store.findOrFail("k", () -> "second"));
    leader.thread().interrupt();
    assertThatThrownBy(leader::result).hasCauseInstanceOf(InterruptedException.class);
    assertThat(waiter.result()).isEqualTo("second");
  }

  @Test
  void anInterruptedWaiterRunsTheMethodWithItsFlagSet() throws Exception {
    var leader = gate.park(() -> store.find("k", () -> gate.pass("v")));
    var waiter = Call.waiting(() -> store.find("k", Thread::interrupted));
    waiter.thread().interrupt();
    assertThat(waiter.result()).isEqualTo(true);
    gate.open();
    leader.result();
  }

  @Test
  void aMethodThatChangesItsKeyLeavesNoRunBehind() throws Exception {
    var key = new ArrayList<>(List.of("k"));
    assertThat(store.find(key, () -> key.add("more") ? null : "")).isNull();
    assertThat(store.find(new ArrayList<>(List.of("k")), () -> "v")).isEqualTo("v");
  }

  @Test
  void twoFirstCallsThatRaceToCreateTheCacheShareIt() throws Exception {
    app.get(javax.cache.CacheManager.class).destroyCache("store");
    hooks.before("createCache", () -> Call.start(() -> store.find("k", () -> "v")).result());
    assertThat(store.find("k", UNREACHED)).isEqualTo("v");
  }
}
