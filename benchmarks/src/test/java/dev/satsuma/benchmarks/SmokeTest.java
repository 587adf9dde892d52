package dev.satsuma.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Rounds;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.part.Part;
import dev.satsuma.benchmarks.part.Parts;
import dev.satsuma.benchmarks.report.Section;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SmokeTest {
  @TempDir Path root;

  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private Main main;
  private Path page;
  private Path traces;

  @BeforeEach
  void layOutAProject() throws IOException {
    main = new Main(root, new PrintStream(output, true, UTF_8));
    page = Files.createDirectory(root.resolve("docs")).resolve("performance.md");
    var text = new StringBuilder("<!-- begin machine -->\nstale\n<!-- end machine -->\n");
    for (Part part : Parts.ALL) {
      text.append(
          "Prose on %1$s.\n<!-- begin %1$s -->\nstale\n<!-- end %1$s -->\n".formatted(part.name()));
    }
    for (Part part : Parts.ALL) {
      Files.writeString(page.resolveSibling(part.page()), text);
    }
    traces = Files.createDirectory(root.resolve("traces"));
    Files.writeString(traces.resolve("sizes.tsv"), "trace\tsize\nloop\t2\n");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(traces.resolve("loop.txt.gz")))) {
      out.write("1\n2\n3\n1\n2\n3\n3\n3\n".getBytes(UTF_8));
    }
  }

  private boolean run(String... words) throws IOException {
    return main.run(new Arguments(List.of(words)));
  }

  @Test
  void everyPartRunsAndRewritesOnlyItsOwnSection() throws IOException {
    Effort effort = new Arguments(List.of("--smoke")).effort();
    var silent = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
    for (Part part : Parts.ALL) {
      if (part.lacks(traces) != null) {
        // The parts on Redis need its server on the PATH.
        new Section().writeTo(page.resolveSibling(part.page()), part.name());
        continue;
      }
      List<Trial> trials = part.trials(effort, traces);
      Results results = Rounds.run(trials, trial -> 1, effort, silent);
      assertThat(results.cells()).hasSameSizeAs(trials);
      main.save(part, results);
    }

    String written = Files.readString(page);
    for (Part part : Parts.ALL) {
      assertThat(page.resolveSibling(part.page()))
          .content(UTF_8)
          .doesNotContain("<!-- begin " + part.name() + " -->\nstale");
    }
    assertThat(written)
        .contains(Parts.ALL.stream().map(part -> "Prose on " + part.name()).toList())
        .contains("| Typical, 1 thread |")
        .containsOnlyOnce(System.getProperty("java.vm.name"));
    assertThat(root.resolve("benchmarks/results/README.md"))
        .content(UTF_8)
        .contains("## traces\n\nMeasured on: ")
        .contains("| All reads, all hits: Satsuma adaptive |", "| Typical: Satsuma coarse |")
        // Exact LRU hits the last two reads. The optimum also hits the second 1 and the second 2.
        .containsPattern("\\| loop at 2 \\| 25.00 .* 25.00 \\| 50.00 \\|");
    assertThat(root.resolve("docs/charts/jcache.svg")).content(UTF_8).contains(">cache2k<");
    assertThat(run("--report")).isTrue();
    assertThat(Files.readString(page)).isEqualTo(written);
  }

  @Test
  void theRealPageHasAPlaceForEveryPart() throws IOException {
    String real = Files.readString(Path.of("../docs/performance.md"));
    assertThat(real).containsSubsequence("<!-- begin machine", "<!-- end machine");
    for (Part part : Parts.ALL) {
      assertThat(Path.of("../docs", part.page()))
          .content(UTF_8)
          .containsSubsequence("<!-- begin " + part.name(), "<!-- end " + part.name());
    }
  }

  @Test
  void aQuickRunForksWhatMatchesAndSavesNothing() throws IOException {
    String before = Files.readString(page);
    assertThat(run("traces", "--traces", traces.toString(), "--contender", "optimum")).isTrue();
    assertThat(output.toString(UTF_8)).contains("loop at 2=50.000").doesNotContain("Satsuma");
    assertThat(Files.readString(page)).isEqualTo(before);
    assertThat(root.resolve("benchmarks")).doesNotExist();
  }

  @Test
  void aForkThatFailsIsReportedAndSavesNothing() throws IOException {
    Files.writeString(traces.resolve("loop.txt.gz"), "not gzipped");
    assertThat(run("traces", "--traces", traces.toString())).isFalse();
    assertThat(output.toString(UTF_8)).contains("loop.txt.gz must be gzipped");
    assertThat(root.resolve("benchmarks")).doesNotExist();
  }

  @Test
  void theReleaseIsMeasuredOnItsOwnJars() throws IOException {
    String[] command = {
      "traces", "--traces", traces.toString(), "--contender", "adaptive", "--release"
    };
    assertThatThrownBy(() -> run(command)).hasMessageContaining("run .ci/build-release");

    Path release = Files.createDirectories(root.resolve("target/release"));
    for (String module : List.of("satsuma", "satsuma-cdi", "satsuma-redis")) {
      new JarOutputStream(Files.newOutputStream(release.resolve(module + ".jar"))).close();
    }
    assertThat(run(command)).isFalse();
    assertThat(output.toString(UTF_8))
        .containsSubsequence(
            "loop at 2=", "Satsuma adaptive, released", "NoClassDefFoundError: dev/satsuma/cache/");
  }

  @Test
  void aBadCommandNamesItsMend() {
    assertThatThrownBy(() -> run("speed")).hasMessageContaining("the parts are jcache");
    assertThatThrownBy(() -> run("-wi", "3")).hasMessageContaining("after --");
    assertThatThrownBy(() -> run("--release", "--smoke")).hasMessageContaining("needs forks");
    assertThatThrownBy(() -> run("--forks")).hasMessageContaining("needs a value");
    assertThatThrownBy(() -> run("--stretch", "0")).hasMessageContaining("from 1");
    assertThatThrownBy(() -> run("--workload", "writes")).hasMessageContaining("reads, mixed");
    assertThatThrownBy(() -> run("traces")).hasMessageContaining("needs --traces");
    assertThatThrownBy(() -> run("--traces", root.toString())).hasMessageContaining("no trace");
  }
}
