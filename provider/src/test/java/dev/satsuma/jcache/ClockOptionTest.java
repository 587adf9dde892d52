package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.ClockMode;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ClockOptionTest extends JCacheFixture {
  private final SatsumaConfiguration<String, String> coarse =
      new SatsumaConfiguration<String, String>()
          .setExpireAfterWrite(Duration.ofMinutes(10))
          .setClock(ClockMode.COARSE);

  @Test
  void theClockIsPartOfTheConfiguration() {
    assertThat(new SatsumaConfiguration<>().getClock()).isNull();
    assertThat(new SatsumaConfiguration<>(coarse)).isEqualTo(coarse);
    assertThat(new SatsumaConfiguration<>(coarse).setClock(ClockMode.EXACT)).isNotEqualTo(coarse);
  }

  @Test
  @Timeout(60)
  void aBusyCacheStartsTheManagersTimerAndClosingEndsIt() throws InterruptedException {
    Set<Thread> others = timerThreads();
    Cache<String, String> cache = manager.createCache("busy", coarse);
    cache.put("key", "value");
    assertThat(others).containsAll(timerThreads());

    Set<Thread> started;
    do {
      for (int i = 0; i < 1000; i++) {
        assertThat(cache.get("key")).isEqualTo("value");
      }
      started = timerThreads();
      started.removeAll(others);
    } while (started.isEmpty() && !Thread.currentThread().isInterrupted());
    assertThat(started).isNotEmpty();

    cache.close();
    for (Thread thread : started) {
      thread.join();
    }
  }

  private static Set<Thread> timerThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("satsuma-timer"))
        .collect(Collectors.toSet());
  }
}
