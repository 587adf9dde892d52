package dev.satsuma.jcache.internal.report;

import static dev.satsuma.cache.Eviction.ADAPTIVE;
import static dev.satsuma.cache.Eviction.LRU;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.internal.report.Estimates.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class AdviceTest {
  /** Takes LRU's percentages from a quarter to four times a bound of 1,024. */
  private static Estimates curve(double adaptiveGain, double... percents) {
    List<Point> points = new ArrayList<>();
    for (int i = 0; i < percents.length; i++) {
      var rates = Map.of(LRU, percents[i] / 100, ADAPTIVE, (percents[i] + adaptiveGain) / 100);
      points.add(new Point(Math.scalb(1.0, i - 2), 256L << i, rates));
    }
    return new Estimates(points);
  }

  private static String advice(double adaptiveGain, double... percents) {
    return new Advice(curve(adaptiveGain, percents), LRU, Bound.SIZE).sentence();
  }

  @Test
  void aBetterPolicyComesBeforeMoreRoom() {
    assertThat(advice(5, 10, 20, 40, 60, 80))
        .isEqualTo(
            "Set eviction=adaptive: the hit rate would rise from about 40.0% to 45.0% at this size.");
    assertThat(new Advice(curve(-5, 10, 20, 40, 60, 80), ADAPTIVE, Bound.SIZE).sentence())
        .startsWith("Set eviction=lru");
  }

  @Test
  void theLeastBoundThatGainsIsAdvised() {
    assertThat(advice(1, 10, 20, 40, 60, 80))
        .isEqualTo(
            "Raise maximumSize to 2,048: the hit rate would rise from about 40.0% to 60.0%.");
    assertThat(advice(0, 0, 0, 0, 0, 99)).startsWith("Raise maximumSize to 4,096");
    assertThat(advice(0, 90, 95, 98, 99.5, 99.6)).startsWith("Raise maximumSize to 2,048");
    assertThat(new Advice(curve(0, 10, 20, 40, 60, 80), LRU, Bound.BYTES).sentence())
        .startsWith("Raise maximumBytes to 2 KB");
  }

  @Test
  void theLeastBoundThatLosesNothingIsAdvised() {
    assertThat(advice(0, 50, 79.5, 80, 80, 80))
        .isEqualTo(
            "Lower maximumSize to 512: the hit rate would be about 79.5%, against 80.0% now.");
    assertThat(advice(0, 100, 100, 100, 100, 100)).startsWith("Lower maximumSize to 256");
  }

  @Test
  void aBoundIsKeptIfLessWouldMultiplyTheMisses() {
    assertThat(advice(0, 90, 99, 99.8, 99.9, 99.9))
        .isEqualTo(
            "Keep maximumSize at 1,024: the hit rate of about 99.8% would be 99.0% with half the"
                + " room, and 99.9% with four times as much.");
  }

  @Test
  void aBoundOfZeroIsNotBlamedOnTheKeys() {
    var nothing = new Estimates(List.of(new Point(1, 0, Map.of(LRU, 0.0, ADAPTIVE, 0.0))));
    assertThat(new Advice(nothing, LRU, Bound.SIZE).sentence())
        .startsWith("This cache keeps nothing, as maximumSize is 0");
  }

  @Test
  void aCacheThatNoBoundHelpsIsPointedOut() {
    assertThat(advice(0, 0, 0, 0.1, 0.2, 0.4)).startsWith("This cache hardly hits");
  }
}
