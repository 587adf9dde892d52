package dev.satsuma.cache.internal.expiry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TimerWheelTest {
  private static final long TICK = 1 << 20;

  private static long span(Random random, int bits) {
    return random.nextLong() >>> (63 - random.nextInt(bits));
  }

  @Property(tries = 150, seed = "1")
  void everyTimerComesUpByTheEndOfItsTickAndNoCancelledOneDoes(@ForAll long seed) {
    Random random = new Random(seed);
    int bits = 22 + random.nextInt(41);
    TimerWheel wheel = new TimerWheel();
    List<TimedNode> set = new ArrayList<>();
    long now = span(random, bits);
    for (int i = 0; i < 400; i++) {
      int step = random.nextInt(10);
      if (step < 5 || set.isEmpty()) {
        TimedNode node = step == 0 && !set.isEmpty() ? set.remove(0) : new TimedNode(i, i);
        node.deadline = Math.min(Lifetimes.FOREVER - 1, TimerWheel.add(now, span(random, bits)));
        assertThat(wheel.schedule(node)).isLessThanOrEqualTo(node.deadline | (TICK - 1));
        set.add(node);
      } else if (step == 5) {
        TimerWheel.cancel(set.remove(random.nextInt(set.size())));
      } else {
        now = Math.min(Lifetimes.FOREVER - 1, TimerWheel.add(now, span(random, bits - 3)));
        boolean thorough = random.nextBoolean();
        if (thorough) {
          wheel.advanceThroughTick(now);
        } else {
          wheel.advance(now);
        }
        for (TimedNode node; (node = wheel.poll()) != null; ) {
          assertThat(set.contains(node)).isTrue();
          if (node.deadline <= now) {
            set.remove(node);
          } else {
            wheel.schedule(node);
          }
        }
        long earliest =
            set.stream().mapToLong(node -> node.deadline).min().orElse(Lifetimes.FOREVER);
        assertThat(thorough ? earliest : earliest | (TICK - 1)).isGreaterThan(now);
        assertThat(wheel.nextDue()).isBetween(now, earliest | (TICK - 1));
      }
    }
  }

  @Test
  void aDistantTimerIsFiledAgainAtMostOnceALevel() {
    TimerWheel wheel = new TimerWheel();
    TimedNode node = new TimedNode(0, "k");
    node.deadline = Lifetimes.FOREVER - 12_345_678;
    int filings = 0;
    long now = 0;
    while (now < node.deadline) {
      now = wheel.schedule(node);
      filings++;
      wheel.advance(now);
      assertThat(wheel.poll()).isSameAs(node);
    }
    assertThat(filings).isLessThanOrEqualTo(8);
  }
}
