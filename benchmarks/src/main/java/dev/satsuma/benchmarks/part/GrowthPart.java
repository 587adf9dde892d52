package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.ProbeTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.report.Text;
import dev.satsuma.benchmarks.workload.GrowthProbe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the time of an operation grows from 1 to 10 million entries, beside the bare map's. */
final class GrowthPart implements Part {
  private static final List<Contender> CONTENDERS =
      List.of(Contender.LRU, Contender.ADAPTIVE, Contender.MAP);

  @Override
  public String name() {
    return "growth";
  }

  private static Cell cell(int millions, Contender contender) {
    return new Cell(millions + "m", Api.JCACHE.id(), 1, contender.label());
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    int million = effort.size(1_000_000);
    for (int millions : List.of(1, 10)) {
      for (Contender contender : CONTENDERS) {
        trials.add(
            new ProbeTrial(
                cell(millions, contender),
                3,
                jvm(millions == 1 ? 600 : 2200),
                GrowthProbe.class,
                List.of("" + millions * million, "" + 2 * million)));
      }
    }
    return trials;
  }

  /**
   * Everything should fit in the young generation, so that no collection is timed. G1 would put a
   * large table in the old one, and then spend longer on each write's barrier than on the write.
   */
  private static List<String> jvm(int megabytes) {
    return List.of(
        "-XX:+UseSerialGC",
        "-XX:+AlwaysPreTouch",
        "-XX:SurvivorRatio=100",
        "-Xmn" + megabytes + "m",
        "-Xms" + (megabytes + 16) + "m",
        "-Xmx3g");
  }

  @Override
  public void report(Results results, Section section) {
    var rows = new ArrayList<List<String>>();
    rows.add(List.of("ns per operation", "1 million", "10 million", "Growth"));
    for (String operation : List.of(GrowthProbe.GET, GrowthProbe.OVERWRITE, GrowthProbe.INSERT)) {
      for (Contender contender : CONTENDERS) {
        double growth = growth(results, contender, operation);
        rows.add(
            List.of(
                operation + ": " + contender.label(),
                Text.withSpread(time(results, 1, contender, operation)),
                Text.withSpread(time(results, 10, contender, operation)),
                Text.decimals(growth, 2) + "×"));
      }
    }
    section.add(Text.table(rows));
  }

  private static double growth(Results results, Contender contender, String operation) {
    return time(results, 10, contender, operation).median()
        / time(results, 1, contender, operation).median();
  }

  private static Figure time(Results results, int millions, Contender contender, String operation) {
    return requireNonNull(results.figure(cell(millions, contender), operation));
  }
}
