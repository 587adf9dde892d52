package dev.satsuma.examples.outage;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class OutageTest {
  private record Row(int fresh, int old, int errors, int calls) {}

  @Test
  void theOptionsTurnErrorsIntoOldAnswersAndSpareTheSource() throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Outage.run(new PrintStream(bytes, true, UTF_8));
    String report = bytes.toString(UTF_8);
    String without = report.substring(0, report.indexOf("With the options"));
    String with = report.substring(without.length());

    for (String phase : new String[] {"slow", "dead"}) {
      assertThat(row(without, phase)).as(report).isEqualTo(new Row(0, 0, 40, 40));
      assertThat(row(with, phase)).as(report).isEqualTo(new Row(0, 40, 0, 20));
    }
    assertThat(row(without, "refresh")).as(report).isEqualTo(new Row(20, 20, 0, 20));
    assertThat(row(with, "refresh").calls).as(report).isBetween(1, 19);
    assertThat(row(without, "recovered")).as(report).isEqualTo(new Row(40, 0, 0, 20));
    assertThat(row(with, "recovered").errors).as(report).isZero();
    assertThat(row(with, "recovered").fresh).as(report).isPositive();
  }

  private static Row row(String table, String phase) {
    Matcher row = Pattern.compile(phase + " +(\\d+) +(\\d+) +(\\d+) +(\\d+)").matcher(table);
    assertThat(row.find()).as(phase).isTrue();
    return new Row(figure(row, 1), figure(row, 2), figure(row, 3), figure(row, 4));
  }

  private static int figure(Matcher row, int column) {
    return Integer.parseInt(row.group(column));
  }
}
