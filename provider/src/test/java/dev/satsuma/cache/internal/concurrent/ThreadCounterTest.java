package dev.satsuma.cache.internal.concurrent;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ThreadCounterTest {
  private static final int ADDITIONS = 100_000;

  private final ThreadCounter counter = new ThreadCounter();

  /** All report one id, so they compete for one cell and inherit it from one another. */
  private Thread adder() {
    return new Thread(
        () -> {
          for (int i = 0; i < ADDITIONS; i++) {
            counter.add(2);
          }
        }) {
      @Override
      @SuppressWarnings("deprecation") // From Java 19 on.
      public long getId() {
        return 7;
      }
    };
  }

  @Test
  void noAdditionIsLostAndTheSumNeverFallsAsThreadsComeAndGo() throws InterruptedException {
    long expected = 0;
    long seen = 0;
    for (int round = 0; round < 10; round++) {
      List<Thread> threads = new ArrayList<>(List.of(adder(), adder(), adder()));
      threads.forEach(Thread::start);
      for (Thread thread : threads) {
        long sum = counter.sum();
        assertThat(sum).isGreaterThanOrEqualTo(seen);
        seen = sum;
        thread.join();
        expected += 2L * ADDITIONS;
      }
      assertThat(counter.sum()).isEqualTo(expected);
    }
  }
}
