package dev.satsuma.benchmarks.report;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What one part puts on the page for users, and what it keeps for the page of details. */
public final class Section {
  private final List<String> blocks = new ArrayList<>();
  private final List<String> details = new ArrayList<>();
  private final Map<String, String> charts = new LinkedHashMap<>();

  /** Adds a paragraph or a table. */
  public void add(String markdown) {
    blocks.add(markdown);
  }

  /** Adds a table that most readers do not need. It goes to the page of details. */
  public void addDetail(String markdown) {
    details.add(markdown);
  }

  List<String> details() {
    return details;
  }

  /** Adds a chart, whose file has that name. */
  public void chart(String name, String title, Grid grid) {
    String path = "charts/" + name + ".svg";
    charts.put(path, BarChart.draw(title, grid));
    blocks.add("![" + title + "](" + path + ")");
  }

  /** Replaces what stands between the part's markers, and writes the charts beside the page. */
  public void writeTo(Path page, String part) throws IOException {
    String begin = "<!-- begin " + part + " -->";
    String end = "<!-- end " + part + " -->";
    String text = Files.readString(page);
    int from = text.indexOf(begin);
    int to = text.indexOf(end);
    if (from < 0 || to < from) {
      throw new IOException(
          page + " has no place for " + part + "; add the lines " + begin + " and " + end);
    }
    for (Map.Entry<String, String> chart : charts.entrySet()) {
      Path file = page.resolveSibling(chart.getKey());
      Files.createDirectories(requireNonNull(file.getParent()));
      Files.writeString(file, chart.getValue());
    }
    String body = String.join("\n\n", blocks);
    Files.writeString(
        page, text.substring(0, from) + begin + "\n\n" + body + "\n\n" + text.substring(to));
  }
}
