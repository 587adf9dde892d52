package dev.satsuma.docs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DocsTest {
  private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();
  private static final Pattern SAMPLE = Pattern.compile("```java\\R(.*?)```", Pattern.DOTALL);
  private static final Pattern LINK = Pattern.compile("]\\((?!\\w+:)([^)#]*)(?:#([^)]+))?\\)");
  private static final Pattern FENCED = Pattern.compile("```.*?```", Pattern.DOTALL);
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)");
  private static final Pattern REVISION = Pattern.compile("<revision>(.+)</revision>");
  private static final Pattern VERSION =
      Pattern.compile("<artifactId>satsuma[\\w-]*</artifactId>\\s*<version>(.+)</version>");

  @Test
  void everyDependencyOnSatsumaShowsThePresentVersion() throws IOException {
    String pom = Files.readString(ROOT.resolve("pom.xml"));
    String present = REVISION.matcher(pom).results().findFirst().orElseThrow().group(1);
    List<String> shown = new ArrayList<>();
    for (Path page : pages()) {
      VERSION.matcher(Files.readString(page)).results().forEach(found -> shown.add(found.group(1)));
    }
    assertThat(shown).containsOnly(present);
  }

  @Test
  void everyJavaSampleIsInATestOrAnExample() throws IOException {
    List<String> programs = new ArrayList<>();
    for (Path source : sources()) {
      programs.add(withoutSpace(Files.readString(source)));
    }
    List<String> strays = new ArrayList<>();
    int samples = 0;
    for (Path page : pages()) {
      for (Matcher sample = SAMPLE.matcher(Files.readString(page)); sample.find(); samples++) {
        String code = withoutSpace(sample.group(1));
        if (programs.stream().noneMatch(program -> program.contains(code))) {
          strays.add(ROOT.relativize(page) + ":\n" + sample.group(1));
        }
      }
    }
    assertThat(samples).isPositive();
    assertThat(strays).isEmpty();
  }

  @Test
  void everyRelativeLinkResolves() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Path page : pages()) {
      for (Matcher link = LINK.matcher(Files.readString(page)); link.find(); ) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        String anchor = link.group(2);
        if (!Files.exists(target) || (anchor != null && !anchors(target).contains(anchor))) {
          broken.add(ROOT.relativize(page) + " -> " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  /** Returns the anchors that GitHub makes from a page's headings. */
  private static List<String> anchors(Path page) throws IOException {
    String prose = FENCED.matcher(Files.readString(page)).replaceAll("");
    return HEADING
        .matcher(prose)
        .results()
        .map(heading -> heading.group(1).toLowerCase(Locale.ROOT))
        .map(title -> title.replaceAll("[^\\p{L}\\d _-]", "").replace(' ', '-'))
        .toList();
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> top = Files.list(ROOT);
        Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      Stream<Path> benchmarks =
          Stream.of("benchmarks/README.md", "benchmarks/results/README.md").map(ROOT::resolve);
      return Stream.concat(Stream.concat(top, docs), benchmarks)
          .filter(path -> path.toString().endsWith(".md"))
          .toList();
    }
  }

  private static List<Path> sources() throws IOException {
    try (Stream<Path> files = Files.walk(ROOT)) {
      return files
          .filter(path -> path.toString().endsWith(".java"))
          .filter(path -> isRunByATest(ROOT.relativize(path)))
          .toList();
    }
  }

  private static boolean isRunByATest(Path source) {
    List<String> parts = new ArrayList<>();
    source.forEach(part -> parts.add(part.toString()));
    return !parts.contains("target") && (parts.contains("test") || source.startsWith("examples"));
  }

  private static String withoutSpace(String code) {
    return code.replaceAll("\\s", "");
  }
}
