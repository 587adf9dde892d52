package dev.satsuma.benchmarks.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class KeysTest {
  @Test
  void keysAreDrawnByZipfsLaw() {
    String[] keys = Keys.strings(100);
    List<String> draws = List.of(Keys.zipf(keys, 200_000, 0));
    double total = IntStream.rangeClosed(1, 100).mapToDouble(n -> Math.pow(n, -0.99)).sum();
    for (int n : List.of(1, 2, 10, 100)) {
      assertThat((double) Collections.frequency(draws, keys[n - 1]))
          .isCloseTo(draws.size() * Math.pow(n, -0.99) / total, withinPercentage(10));
    }
  }
}
