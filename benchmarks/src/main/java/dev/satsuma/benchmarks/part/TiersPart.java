package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.TieredCaches.Tier;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.ProbeTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.report.Text;
import dev.satsuma.benchmarks.workload.MemoryProbe;
import dev.satsuma.benchmarks.workload.TierBenchmark;
import dev.satsuma.benchmarks.workload.TierProbe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Off-heap and disk tiers beside Ehcache's: speed, hit rate, heap and restart. */
final class TiersPart implements Part {
  private static final List<Contender> CONTENDERS = List.of(Contender.LRU, Contender.EHCACHE);
  private static final List<String> METHODS = List.of("get", "put");
  private static final List<String> JVM =
      List.of("-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0", "-Xms1g", "-Xmx1g");

  /** Where the entries are, and what they are. */
  private enum Speed {
    HEAP_BYTES("Heap, 1 kB", "heap-bytes", Tier.OFF_HEAP, 500),
    OFF_HEAP_BYTES("Off-heap, 1 kB", "offheap-bytes", Tier.OFF_HEAP, 50_000),
    DISK_BYTES("Disk, 1 kB", "disk-bytes", Tier.DISK, 50_000),
    OFF_HEAP_ORDERS("Off-heap, orders", "offheap-orders", Tier.OFF_HEAP, 50_000),
    DISK_ORDERS("Disk, orders", "disk-orders", Tier.DISK, 50_000);

    final String label;
    final String id;
    final Tier tier;
    final int size;

    Speed(String label, String id, Tier tier, int size) {
      this.label = label;
      this.id = id;
      this.tier = tier;
      this.size = size;
    }

    boolean hasOrders() {
      return this == OFF_HEAP_ORDERS || this == DISK_ORDERS;
    }

    Cell cell(String method, Contender contender) {
      return new Cell(id + "-" + method, Api.JCACHE.id(), 2, contender.label());
    }
  }

  private enum Measurement {
    OFF_HEAP_HITS("offheap-hits", Tier.OFF_HEAP, 82_000),
    DISK_HITS("disk-hits", Tier.DISK, 82_000),
    SMALL_RESTART("restart-100k", Tier.PERSISTENT_DISK, 100_000),
    LARGE_RESTART("restart-1m", Tier.PERSISTENT_DISK, 1_000_000);

    final String id;
    final Tier tier;
    final int keys;

    Measurement(String id, Tier tier, int keys) {
      this.id = id;
      this.tier = tier;
      this.keys = keys;
    }

    Cell cell(Contender contender) {
      return new Cell(id, Api.JCACHE.id(), 1, contender.label());
    }

    List<String> row(Results results, String label, String metric) {
      List<String> row = new ArrayList<>(List.of(label));
      for (Contender contender : CONTENDERS) {
        row.add(Text.decimals(requireNonNull(results.figure(cell(contender), metric)).median(), 1));
      }
      return row;
    }
  }

  @Override
  public String name() {
    return "tiers";
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    List<Trial> trials = new ArrayList<>();
    for (Speed speed : Speed.values()) {
      for (String method : METHODS) {
        CONTENDERS.forEach(contender -> trials.add(trial(speed, method, contender, effort)));
      }
    }
    for (Measurement each : Measurement.values()) {
      List<String> arguments = List.of(each.tier.name(), "" + effort.size(each.keys));
      for (Contender contender : CONTENDERS) {
        trials.add(new ProbeTrial(each.cell(contender), 1, JVM, TierProbe.class, arguments));
      }
    }
    return trials;
  }

  private static Trial trial(Speed speed, String method, Contender contender, Effort effort) {
    return new JmhTrial(
        speed.cell(method, contender),
        1,
        // Serialization is a great deal of code, and slow to reach its full speed.
        speed.hasOrders() ? 10 : 6,
        TierBenchmark.class,
        method,
        Map.of(
            "contender",
            contender.name(),
            "tier",
            speed.tier.name(),
            "orders",
            "" + speed.hasOrders(),
            "size",
            "" + effort.size(speed.size),
            "heapEntries",
            effort.smoke() ? "8" : "1000"));
  }

  @Override
  public void report(Results results, Section section) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("ops/µs, 2 threads", "Satsuma", "Ehcache", "Times as fast"));
    for (Speed speed : Speed.values()) {
      METHODS.forEach(method -> rows.add(speedRow(results, speed, method)));
    }
    section.add(Text.table(rows));
    Measurement small = Measurement.SMALL_RESTART;
    Measurement large = Measurement.LARGE_RESTART;
    section.add(
        Text.table(
            List.of(
                List.of("One thread", "Satsuma", "Ehcache"),
                Measurement.OFF_HEAP_HITS.row(
                    results, "Hit rate off the heap, %", JmhTrial.HIT_RATE),
                Measurement.DISK_HITS.row(results, "Hit rate on disk, %", JmhTrial.HIT_RATE),
                large.row(results, "Bytes of heap for an entry on disk", MemoryProbe.BYTES),
                small.row(results, "Closing 100,000 entries, ms", TierProbe.CLOSE),
                large.row(results, "Closing a million, ms", TierProbe.CLOSE),
                small.row(results, "Reopening 100,000 entries, ms", TierProbe.REOPEN),
                large.row(results, "Reopening a million, ms", TierProbe.REOPEN))));
  }

  private static List<String> speedRow(Results results, Speed speed, String method) {
    Figure own = requireNonNull(results.figure(speed.cell(method, Contender.LRU), JmhTrial.SPEED));
    Figure peer =
        requireNonNull(results.figure(speed.cell(method, Contender.EHCACHE), JmhTrial.SPEED));
    return List.of(
        speed.label + ", `" + method + "`",
        Text.withSpread(own),
        Text.withSpread(peer),
        Text.number(own.median() / peer.median()));
  }
}
