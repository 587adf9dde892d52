package dev.satsuma.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds what each published module exports to a list, so that nothing is exported by accident. */
class ExportedApiTest {
  @ParameterizedTest
  @ValueSource(strings = {"provider", "cdi-integration", "spring-integration", "redis", "tiers"})
  void aModuleExportsWhatItsListSaysAndNoInternalType(String module) throws IOException {
    List<String> exported = exportedBy(Path.of("..", module, "target", "classes"));
    Path found = Files.write(Path.of("target", module + ".txt"), exported);
    Path listed = Path.of("api", module + ".txt");

    assertThat(exported).noneMatch(line -> line.contains(".internal."));
    assertThat(found)
        .as("An export is for ever. If users need this one, copy %s to %s", found, listed)
        .hasSameTextualContentAs(listed);
  }

  /** Returns the declarations of the public types, each followed by its members in sorted order. */
  private static List<String> exportedBy(Path classes) throws IOException {
    Predicate<Path> isExported = exportedFolders(classes);
    List<String> lines = new ArrayList<>();
    try (Stream<Path> files = Files.walk(classes)) {
      files
          .filter(file -> file.toString().endsWith(".class") && isExported.test(file.getParent()))
          .sorted()
          .map(ExportedApiTest::declarations)
          .filter(type -> type.get(0).startsWith("public "))
          .forEach(
              type -> {
                lines.add(type.get(0));
                type.stream().skip(1).sorted().forEach(lines::add);
              });
    }
    return lines;
  }

  /** A jar without a module descriptor exports all of its packages. */
  private static Predicate<Path> exportedFolders(Path classes) throws IOException {
    Path descriptor = classes.resolve("module-info.class");
    if (!Files.exists(descriptor)) {
      return folder -> true;
    }
    return ModuleDescriptor.read(ByteBuffer.wrap(Files.readAllBytes(descriptor))).exports().stream()
            .filter(export -> !export.isQualified())
            .map(export -> classes.resolve(export.source().replace('.', '/')))
            .toList()
        ::contains;
  }

  private static List<String> declarations(Path classFile) {
    var text = new StringWriter();
    var out = new PrintWriter(text);
    ToolProvider javap = ToolProvider.findFirst("javap").orElseThrow();
    assertThat(javap.run(out, out, "-protected", classFile.toString())).as("%s", text).isZero();
    return text.toString()
        .lines()
        .filter(line -> line.endsWith("{") || line.endsWith(";"))
        .map(line -> line.replaceAll(" \\{$|;$|\\bjava\\.(lang|util)\\.(?=[A-Z])", ""))
        .toList();
  }
}
