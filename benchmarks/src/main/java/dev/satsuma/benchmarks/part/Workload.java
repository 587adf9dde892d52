package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.workload.ZipfBenchmark;
import dev.satsuma.benchmarks.workload.ZipfBenchmark.Scene;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The ways to run {@link ZipfBenchmark}. */
enum Workload {
  TYPICAL("Typical", "readOrInsertCopy", Scene.TYPICAL),
  READS("All reads, all hits", "read", Scene.PLAIN),
  MIXED("75% reads, 25% overwrites", "readOrOverwrite", Scene.PLAIN),
  MISSES("Get, put on a miss", "readOrInsert", Scene.CROWDED),
  LIFETIME("Reads with a lifetime", "read", Scene.LIFETIME),
  STATISTICS("Reads with statistics", "read", Scene.STATISTICS);

  static final int BOUND = 65_536;

  final String label;
  final String method;
  final Scene scene;

  Workload(String label, String method, Scene scene) {
    this.label = label;
    this.method = method;
    this.scene = scene;
  }

  /** Returns the cell of no contender in particular. */
  Cell cell(Api api, int threads) {
    return new Cell(name().toLowerCase(Locale.ROOT), api.id(), threads, "");
  }

  /** Returns the caches, and the coarse clock or the bare map where it has something to show. */
  List<Contender> contenders(Api api) {
    var contenders = new ArrayList<>(Contender.through(api));
    if (scene != Scene.PLAIN) {
      contenders.remove(Contender.MAP);
    }
    if (scene == Scene.TYPICAL || scene == Scene.LIFETIME) {
      contenders.add(contenders.indexOf(Contender.LRU) + 1, Contender.COARSE);
    }
    if (scene == Scene.TYPICAL) {
      contenders.add(contenders.indexOf(Contender.ADAPTIVE) + 1, Contender.ADAPTIVE_COARSE);
    }
    return contenders;
  }

  Trial trial(Contender contender, Api api, int threads, int forks, Effort effort) {
    return new JmhTrial(
        cell(api, threads).with(contender.label()),
        forks,
        // The compiler has to share the cores with the measuring threads.
        2 * threads + 3,
        ZipfBenchmark.class,
        method,
        Map.of(
            "contender", contender.name(),
            "api", api.name(),
            "scene", scene.name(),
            "size", String.valueOf(effort.size(BOUND))));
  }
}
