package dev.satsuma.cache;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The engine's layers, as docs/architecture.md draws them. */
class EngineLayersTest {
  private static final String ROOT = "dev.satsuma.cache.internal";
  private static final JavaClasses ENGINE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          // The parser of specs and the estimator of sizes serve the builder, and not the engine.
          .withImportOption(
              location -> !location.contains("/spec/") && !location.contains("/size/"))
          .importPackages(ROOT);

  /** The packages above the data structures, lowest first. */
  private static final List<String> UPPER =
      List.of("segment", "segmentset", "load", "operation", "engine", "view");

  @Test
  void eachLayerUsesOnlyThoseBelowIt() {
    for (int i = 0; i < UPPER.size(); i++) {
      String[] atOrAbove =
          UPPER.stream().skip(i).map(name -> ROOT + "." + name).toArray(String[]::new);
      noClasses()
          .that()
          .resideOutsideOfPackages(atOrAbove)
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(atOrAbove)
          .check(ENGINE);
    }
  }

  @Test
  void segmentsAndOperationsKeepTheirFieldsPrivate() {
    fields()
        .that()
        .areDeclaredInClassesThat()
        .resideInAnyPackage("..segment", "..segmentset", "..load", "..operation")
        .and()
        .areDeclaredInClassesThat()
        .areTopLevelClasses()
        .and()
        .haveNameNotMatching(".*\\$.*")
        .and()
        .areNotStatic()
        .should()
        .bePrivate()
        .check(ENGINE);
  }

  @Test
  void noCycleHasMoreThanThreeClasses() {
    Map<String, Set<String>> uses = new HashMap<>();
    for (JavaClass type : ENGINE) {
      Set<String> targets = uses.computeIfAbsent(fileOf(type), file -> new HashSet<>());
      type.getDirectDependenciesFromSelf()
          .forEach(use -> targets.add(fileOf(use.getTargetClass())));
    }
    assertThat(uses).hasSizeGreaterThan(50);
    assertThat(cyclesOf(uses))
        .isNotEmpty()
        .allSatisfy(cycle -> assertThat(cycle).hasSizeLessThan(4));
  }

  @Test
  void theSearchForCyclesFindsALongOne() {
    Map<String, Set<String>> uses =
        Map.of("a", Set.of("b"), "b", Set.of("c"), "c", Set.of("d", "e"), "d", Set.of("a"));
    assertThat(cyclesOf(uses)).containsExactly(Set.of("a", "b", "c", "d"));
  }

  /** Nested classes count as part of the class around them. */
  private static String fileOf(JavaClass type) {
    return type.getBaseComponentType().getName().replaceFirst("\\$.*", "");
  }

  /** Returns each greatest set of classes that all depend on one another. */
  private static Set<Set<String>> cyclesOf(Map<String, Set<String>> uses) {
    Map<String, Set<String>> reach = new HashMap<>();
    uses.keySet().forEach(start -> reach.put(start, reachable(start, uses)));
    Set<Set<String>> cycles = new HashSet<>();
    reach.forEach(
        (start, reached) ->
            cycles.add(
                reached.stream()
                    .filter(other -> reach.getOrDefault(other, Set.of()).contains(start))
                    .collect(Collectors.toSet())));
    cycles.removeIf(cycle -> cycle.size() < 2);
    return cycles;
  }

  private static Set<String> reachable(String start, Map<String, Set<String>> uses) {
    Set<String> seen = new HashSet<>();
    Queue<String> next = new ArrayDeque<>(List.of(start));
    while (!next.isEmpty()) {
      uses.getOrDefault(next.remove(), Set.of()).stream().filter(seen::add).forEach(next::add);
    }
    return seen;
  }
}
