package dev.satsuma.compatibility;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import dev.satsuma.compatibility.internal.Outer;
import dev.satsuma.compatibility.internal.cycle.Inner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Finds the modules by their folders, so a new one only has to be built before this one. */
class PackageCyclesTest {
  private static final Path ROOT = Path.of("..");

  /**
   * A builder or provider in an exported package must create internal classes, which implement that
   * package's interfaces. That one way back is left out; all other dependencies count.
   */
  private static final ArchRule NO_CYCLES =
      slices()
          .matching("(**)")
          .should()
          .beFreeOfCycles()
          .ignoreDependency(
              not(resideInAPackage("..internal..")), resideInAPackage("..internal.."));

  static List<Path> modules() throws IOException {
    try (Stream<Path> poms = Files.find(ROOT, 3, (path, attributes) -> path.endsWith("pom.xml"))) {
      return poms.map(Path::getParent)
          .filter(module -> Files.isDirectory(module.resolve("src/main/java")))
          .sorted()
          .toList();
    }
  }

  @Test
  void theModulesAreFound() throws IOException {
    assertThat(modules()).contains(ROOT.resolve("provider"), ROOT.resolve("examples/weld"));
  }

  @ParameterizedTest
  @MethodSource("modules")
  void aModulesPackagesAreFreeOfCycles(Path module) {
    Path classes = module.resolve("target/classes");
    assumeTrue(Files.isDirectory(classes), "This build leaves the module out");
    NO_CYCLES.check(new ClassFileImporter().importPath(classes));
  }

  @Test
  void aPlantedCycleIsFound() {
    var classes = new ClassFileImporter().importClasses(Outer.class, Inner.class);
    assertThat(NO_CYCLES.evaluate(classes).hasViolation()).isTrue();
  }
}
