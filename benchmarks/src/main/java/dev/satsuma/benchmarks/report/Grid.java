package dev.satsuma.benchmarks.report;

import static java.util.Comparator.comparingDouble;

import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.workload.TraceProbe;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Figures with a row for each quantity and a column for each contender. */
public final class Grid {
  private final List<String> contenders;
  private final List<Row> rows = new ArrayList<>();

  /** A row's figures are by contender, in the columns' order. */
  record Row(String label, Map<String, Figure> figures) {}

  public Grid(List<String> contenders) {
    this.contenders = contenders;
  }

  /** Adds a row of one metric from the cells that differ from {@code cell} only in contender. */
  public void add(String label, Results results, Cell cell, String metric) {
    add(label, contender -> results.figure(cell.with(contender), metric));
  }

  public void add(String label, Function<String, @Nullable Figure> figureOf) {
    var figures = new LinkedHashMap<String, Figure>();
    for (String contender : contenders) {
      Figure figure = figureOf.apply(contender);
      if (figure != null) {
        figures.put(contender, figure);
      }
    }
    // Saved results may be older than a workload.
    if (!figures.isEmpty()) {
      rows.add(new Row(label, figures));
    }
  }

  List<Row> rows() {
    return rows;
  }

  public static boolean isSatsuma(String contender) {
    return contender.startsWith("Satsuma");
  }

  /** Tells a rival from Satsuma and from the ceilings. */
  public static boolean isPeer(String contender) {
    return !isSatsuma(contender)
        && !contender.equals(Contender.MAP.label())
        && !contender.equals(TraceProbe.OPTIMUM);
  }

  /** Returns the medians and spreads. */
  public String table(String corner) {
    return table(corner, Text::withSpread);
  }

  /** Returns the medians alone, to so many decimal places. */
  public String table(String corner, int places) {
    return table(corner, figure -> Text.decimals(figure.median(), places));
  }

  private String table(String corner, Function<Figure, String> format) {
    var lines = new ArrayList<List<String>>();
    lines.add(Stream.concat(Stream.of(corner), contenders.stream()).toList());
    for (Row row : rows) {
      var line = new ArrayList<>(List.of(row.label));
      for (String contender : contenders) {
        Figure figure = row.figures.get(contender);
        line.add(figure == null ? Text.ABSENT : format.apply(figure));
      }
      lines.add(line);
    }
    return Text.table(lines);
  }

  /** Returns Satsuma's medians over each peer's. */
  public String ratios() {
    List<String> peers = contenders.stream().filter(Grid::isPeer).toList();
    var header = new ArrayList<>(List.of("Times as fast as"));
    header.addAll(peers);
    var lines = new ArrayList<List<String>>(List.of(header));
    for (Row row : rows) {
      for (String own : row.figures.keySet().stream().filter(Grid::isSatsuma).toList()) {
        var line = new ArrayList<>(List.of(row.label + ": " + own));
        peers.forEach(peer -> line.add(Text.number(median(row, own) / median(row, peer))));
        lines.add(line);
      }
    }
    return Text.table(lines);
  }

  /** Returns each row's fastest peer, and Satsuma's medians over that peer's. */
  public String ratiosToFastest() {
    List<String> own = contenders.stream().filter(Grid::isSatsuma).toList();
    var header = new ArrayList<>(List.of("Times as fast as the fastest peer", "That peer"));
    header.addAll(own);
    var lines = new ArrayList<List<String>>(List.of(header));
    for (Row row : rows) {
      String fastest =
          row.figures.keySet().stream()
              .filter(Grid::isPeer)
              .max(comparingDouble(peer -> median(row, peer)))
              .orElse(Text.ABSENT);
      var line = new ArrayList<>(List.of(row.label, fastest));
      own.forEach(name -> line.add(Text.number(median(row, name) / median(row, fastest))));
      lines.add(line);
    }
    return Text.table(lines);
  }

  private static double median(Row row, String contender) {
    Figure figure = row.figures.get(contender);
    return figure == null ? Double.NaN : figure.median();
  }
}
