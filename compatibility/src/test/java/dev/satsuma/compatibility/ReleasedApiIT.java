package dev.satsuma.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtMethod;
import javassist.CtNewMethod;
import javassist.Modifier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the exported packages to the last release's, and shows that the check can fail. */
class ReleasedApiIT {
  private static final Path RELEASE = Path.of(System.getProperty("satsuma.release.dir"));
  private static final Path PROVIDER = RELEASE.resolve("satsuma.jar");

  @TempDir Path folder;

  static List<Path> releasedJars() throws IOException {
    assertThat(PROVIDER).as("Run .ci/build-release first").exists();
    try (Stream<Path> files = Files.list(RELEASE)) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releasedJars")
  void programsForTheReleaseStillCompileAndLink(Path released) {
    String version = System.getProperty("satsuma.version");
    String name = released.getFileName().toString().replace(".jar", "-" + version + ".jar");
    Path present =
        ApiComparison.classPath().stream()
            .filter(entry -> entry.endsWith(name))
            .findFirst()
            .orElseThrow(
                () -> new AssertionError("Add " + name + " to this module's dependencies"));
    assertThat(ApiComparison.breaks(released, present)).isEmpty();
  }

  @Test
  void aRemovedMethodIsABreak() throws Exception {
    assertThat(
            breaksAfter(
                "cache.Cache", type -> type.removeMethod(type.getDeclaredMethod("cleanUp"))))
        .anyMatch(text -> text.contains("REMOVED METHOD") && text.contains("cleanUp"));
  }

  @Test
  void aNewMethodOfAnInterfaceIsABreakUnlessItHasADefault() throws Exception {
    assertThat(
            breaksAfter("cache.Weigher", type -> type.addMethod(planted(type, Modifier.ABSTRACT))))
        .anyMatch(text -> text.contains("planted"));
    assertThat(breaksAfter("cache.Weigher", type -> type.addMethod(planted(type, 0)))).isEmpty();
  }

  @Test
  void aNewCheckedExceptionIsABreakThoughOldClassesStillLink() throws Exception {
    assertThat(
            breaksAfter(
                "jcache.SatsumaCachingProvider",
                type -> {
                  CtClass[] thrown = {type.getClassPool().get("java.io.IOException")};
                  type.getDeclaredMethod("getDefaultURI").setExceptionTypes(thrown);
                }))
        .anyMatch(text -> text.contains("getDefaultURI"));
  }

  @Test
  void aChangeToAnInternalClassIsNoBreak() throws Exception {
    assertThat(breaksAfter("cache.internal.Checks", type -> type.setModifiers(Modifier.FINAL)))
        .isEmpty();
  }

  private static CtMethod planted(CtClass type, int modifiers) throws Exception {
    CtMethod method =
        CtNewMethod.make(
            modifiers == 0 ? "public void planted() {}" : "public void planted();", type);
    method.setModifiers(Modifier.PUBLIC | modifiers);
    return method;
  }

  /** Changes one class in a copy of the released provider, and compares the two. */
  private List<String> breaksAfter(String className, Change change) throws Exception {
    var pool = new ClassPool(true);
    pool.insertClassPath(PROVIDER.toString());
    CtClass type = pool.get("dev.satsuma." + className);
    change.applyTo(type);
    Path changed =
        Files.copy(PROVIDER, Files.createTempDirectory(folder, "").resolve("changed.jar"));
    try (FileSystem jar = FileSystems.newFileSystem(changed)) {
      Files.write(jar.getPath(type.getName().replace('.', '/') + ".class"), type.toBytecode());
    }
    return ApiComparison.breaks(PROVIDER, changed);
  }

  private interface Change {
    void applyTo(CtClass type) throws Exception;
  }
}
