package dev.satsuma.examples.readthrough;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SalesReportTest {
  @Test
  void theReportAccountsForEveryRead(@TempDir Path folder) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    SalesReport.run(new PrintStream(bytes, true, UTF_8), folder.resolve("report.html"));
    String report = bytes.toString(UTF_8);

    assertThat(figure(report, "hits") + figure(report, "misses")).isEqualTo(SalesReport.READS);
    assertThat(figure(report, "hits")).isGreaterThan(figure(report, "misses"));
    assertThat(figure(report, "evictions")).isPositive();
    assertThat(figure(report, "expiries")).isPositive();
    assertThat(report).containsPattern("time saved -?\\d+ ms");
    assertThat(report).containsPattern("advice .* hit rate");
    assertThat(folder.resolve("report.html")).content(UTF_8).contains("<h2>sales</h2>", "<svg");
  }

  private static long figure(String report, String name) {
    Matcher line = Pattern.compile(name + " +(\\d+)").matcher(report);
    assertThat(line.find()).as(name).isTrue();
    return Long.parseLong(line.group(1));
  }
}
