package dev.satsuma.benchmarks.report;

import com.google.errorprone.annotations.FormatMethod;
import dev.satsuma.benchmarks.harness.Figure;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Draws a grid as SVG: a panel of bars for each row, each panel on its own scale from zero. */
final class BarChart {
  private static final int PANEL_WIDTH = 440;
  private static final int LABEL_WIDTH = 170;
  private static final int LONGEST_BAR = 215;
  private static final int LINE = 22;
  private static final int TOP = 40;

  private final StringBuilder svg = new StringBuilder();

  private BarChart() {}

  static String draw(String title, Grid grid) {
    List<Grid.Row> rows = grid.rows();
    int columns = Math.min(2, rows.size());
    int panelHeight =
        LINE * (2 + rows.stream().mapToInt(row -> row.figures().size()).max().orElse(0));
    int width = columns * PANEL_WIDTH;
    int height = TOP + panelHeight * ((rows.size() + 1) / 2);

    var chart = new BarChart();
    chart.add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
            + " font-family='sans-serif' font-size='12' fill='#222'>",
        width, height);
    chart.add("<title>%s</title>", escape(title));
    // Without a ground of its own, the text would vanish on a dark page.
    chart.add("<rect width='100%%' height='100%%' fill='#fff'/>");
    chart.add("<text x='12' y='24' font-size='14' font-weight='bold'>%s</text>", escape(title));
    for (int i = 0; i < rows.size(); i++) {
      chart.add("<g transform='translate(%d %d)'>", i % 2 * PANEL_WIDTH, TOP + i / 2 * panelHeight);
      chart.panel(rows.get(i));
      chart.add("</g>");
    }
    chart.add("</svg>");
    return chart.svg.toString();
  }

  private void panel(Grid.Row row) {
    add("<text x='12' y='14' font-weight='bold'>%s</text>", escape(row.label()));
    double largest = row.figures().values().stream().mapToDouble(Figure::max).max().orElse(0);
    double scale = largest > 0 ? LONGEST_BAR / largest : 0;
    int y = LINE;
    for (Map.Entry<String, Figure> bar : row.figures().entrySet()) {
      bar(bar.getKey(), bar.getValue(), scale, y);
      y += LINE;
    }
  }

  private void bar(String contender, Figure figure, double scale, int y) {
    String colour =
        Grid.isSatsuma(contender) ? "#f28c1b" : Grid.isPeer(contender) ? "#7d93ab" : "#d3d7dc";
    double end = LABEL_WIDTH + Math.max(0, figure.max() * scale);
    add(
        "<text x='%d' y='%d' text-anchor='end'>%s</text>",
        LABEL_WIDTH - 8, y + 13, escape(contender));
    add(
        "<rect x='%d' y='%d' width='%.1f' height='17' fill='%s'/>",
        LABEL_WIDTH, y, Math.max(0.5, figure.median() * scale), colour);
    if (figure.min() < figure.max()) {
      double start = LABEL_WIDTH + Math.max(0, figure.min() * scale);
      add("<path d='M%.1f %d.5H%.1f' stroke='#222'/>", start, y + 8, end);
    }
    add("<text x='%.1f' y='%d'>%s</text>", end + 6, y + 13, Text.number(figure.median()));
  }

  @FormatMethod
  private void add(String format, Object... values) {
    svg.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }
}
