package dev.satsuma.benchmarks.report;

import dev.satsuma.benchmarks.harness.Figure;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Formats figures and Markdown tables. */
public final class Text {
  static final String ABSENT = "–";

  private Text() {}

  /** Returns three significant digits. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return ABSENT;
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
    int places = Math.max(0, rounded.scale() + 3 - rounded.precision());
    return String.format(Locale.ROOT, "%,." + places + "f", rounded);
  }

  public static String decimals(double value, int places) {
    return String.format(Locale.ROOT, "%." + places + "f", value);
  }

  /** Returns the median, with the spread if the forks differed. */
  public static String withSpread(Figure figure) {
    String median = number(figure.median());
    return figure.min() == figure.max()
        ? median
        : median + " ±" + decimals(figure.spread(), 0) + "%";
  }

  /** Returns a table whose first row is its header. */
  public static String table(List<List<String>> rows) {
    var lines = new ArrayList<String>();
    rows.forEach(row -> lines.add("| " + String.join(" | ", row) + " |"));
    lines.add(1, "|---|" + "---:|".repeat(rows.get(0).size() - 1));
    return String.join("\n", lines);
  }
}
