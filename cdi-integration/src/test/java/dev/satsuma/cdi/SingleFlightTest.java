package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.Call.Pause;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SingleFlightTest extends StoreFixture {
  private final Pause pause = new Pause();

  @Test
  void concurrentMissesRunTheMethodOnceAndGetTheirOwnCopies() throws Exception {
    var value = new ArrayList<>(List.of("v"));
    var leader = pause.park(() -> store.find("k", () -> pause.pass(value)));
    var second = Call.waiting(() -> store.find("k", UNREACHED));
    var third = Call.waiting(() -> store.find("k", UNREACHED));
    pause.open();
    assertThat(leader.result()).isSameAs(value);
    assertThat(second.result()).isEqualTo(value).isNotSameAs(value).isNotSameAs(third.result());
  }

  @Test
  void waitersGetTheirOwnCopiesOfAResultThatIsNotStored() throws Exception {
    var value = new ArrayList<>(List.of("v"));
    pause.park(() -> store.find("k", () -> pause.pass(value)));
    var second = Call.waiting(() -> store.find("k", UNREACHED));
    var third = Call.waiting(() -> store.find("k", UNREACHED));
    store.removeAll();
    pause.open();
    assertThat(second.result()).isEqualTo(value).isNotSameAs(value).isNotSameAs(third.result());
    assertThat(store.find("k", () -> "fresh")).isEqualTo("fresh");
  }

  @Test
  void waitersShareANullResult() throws Exception {
    pause.park(() -> store.find("k", () -> pause.pass(null)));
    var waiter = Call.waiting(() -> store.find("k", UNREACHED));
    pause.open();
    assertThat(waiter.result()).isNull();
  }

  @Test
  void waitersShareAFailureAndTheNextCallRunsAgain() throws Exception {
    var failure = new IOException("down");
    pause.park(() -> store.find("k", () -> Store.throwing(pause.pass(failure)).call()));
    var waiter = Call.waiting(() -> store.find("k", UNREACHED));
    pause.open();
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
    var slow = pause.park(() -> store.find("Aa", () -> pause.pass("slow")));
    assertThat(store.find("BB", () -> "quick")).isEqualTo("quick");
    store.remove("BB");
    pause.open();
    slow.result();
    assertThat(cached("Aa")).isEqualTo("slow");
  }

  @Test
  void noMonitorOrLockIsHeldWhileTheMethodRuns() throws Exception {
    var call = pause.park(() -> store.find("k", () -> pause.pass("v")));
    ThreadInfo info =
        Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(true, true))
            .filter(each -> each.getThreadName().equals(call.thread().getName()))
            .findFirst()
            .orElseThrow();
    pause.open();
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
    var leader = pause.park(() -> store.findOrFail("k", () -> pause.pass("never")));
    var waiter = Call.waiting(() -> store.findOrFail("k", () -> "second"));
    leader.thread().interrupt();
    assertThatThrownBy(leader::result).hasCauseInstanceOf(InterruptedException.class);
    assertThat(waiter.result()).isEqualTo("second");
  }

  @Test
  void anInterruptedWaiterRunsTheMethodWithItsFlagSet() throws Exception {
    var leader = pause.park(() -> store.find("k", () -> pause.pass("v")));
    var waiter = Call.waiting(() -> store.find("k", Thread::interrupted));
    waiter.thread().interrupt();
    assertThat(waiter.result()).isEqualTo(true);
    pause.open();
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

  @Test
  void aRecursionThatOverflowsItsStackLeavesNoKeyWaiting() throws Exception {
    for (int start = 0; start < 20; start++) {
      int frames = start * 3;
      var deepest = new AtomicInteger();
      var overflow = new FutureTask<>(() -> below(frames, () -> recurse(0, deepest)));
      new Thread(null, overflow, "small stack", 512 * 1024).start();
      assertThatThrownBy(overflow::get).hasCauseInstanceOf(StackOverflowError.class);
      for (int key = Math.max(0, deepest.get() - 8); key <= deepest.get(); key++) {
        int asked = key;
        assertThat(Call.start(() -> store.find(asked, () -> null)).result()).isNull();
      }
    }
  }

  private static Object below(int frames, Callable<?> work) throws Exception {
    return frames == 0 ? work.call() : below(frames - 1, work);
  }

  private static Object recurse(int key, AtomicInteger deepest) throws Exception {
    deepest.set(key);
    return store.find(key, () -> recurse(key + 1, deepest));
  }
}
