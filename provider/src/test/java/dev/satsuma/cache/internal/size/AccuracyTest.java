package dev.satsuma.cache.internal.size;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares estimates with JOL, in a JVM of each object layout. */
class AccuracyTest {
  static Stream<String> layouts() {
    return Stream.of(
        "-XX:+UseCompressedOops",
        "-XX:-UseCompressedOops",
        Runtime.version().feature() >= 25
            ? "-XX:+UseCompactObjectHeaders"
            : "-XX:ObjectAlignmentInBytes=16");
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void everyOrdinaryValueIsWithinAFifthOfJol(String layout) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(layout, "-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    // These are for JOL, which opens no package with them; the estimator needs no option.
    command.addAll(
        List.of(
            "-Djol.magicFieldOffset=true",
            "-Djol.skipHotspotSAAttach=true",
            "-Djdk.attach.allowAttachSelf"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Accuracy.class.getName()));
    Process jvm = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(jvm.getInputStream().readAllBytes(), UTF_8);
    System.out.println(layout + "\n" + output);

    assertThat(jvm.waitFor()).as(output).isZero();
    List<String> ratios = output.lines().filter(line -> line.startsWith("RATIO ")).toList();
    assertThat(ratios).hasSizeGreaterThan(200);
    assertThat(ratios)
        .filteredOn(
            line -> Math.abs(Double.parseDouble(line.split(" ", -1)[1]) - 1) > tolerance(line))
        .isEmpty();
  }

  /**
   * No method shows the spare room in a list's array, and with one element that can be a third of
   * its size.
   */
  private static double tolerance(String sample) {
    return sample.matches(".*(ArrayList|RandomAccessList|Names|PriorityQueue) of 1") ? 0.3 : 0.2;
  }
}
