package dev.satsuma.jcache.internal.management;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SampledTimerTest {
  private final SampledTimer timer = new SampledTimer();

  private int timedOf(int operations) {
    int timed = 0;
    for (int i = 0; i < operations; i++) {
      timed += timer.start() == 0 ? 0 : 1;
    }
    return timed;
  }

  @Test
  void theMoreOperationsThereHaveBeenTheFewerAreTimed() {
    assertThat(timedOf(1024)).isEqualTo(1024);
    assertThat(timedOf(64 * 500)).isBetween(450, 550);
    assertThat(timedOf(64 * 600)).isBetween(480, 580);
    assertThat(timedOf(1024 * 500)).isBetween(450, 550);
  }
}
