package dev.satsuma.examples.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Copies a user's project out of the checkout, builds it with Maven, and runs it. */
class OutsideProjectIT {
  private static final Path REPOSITORY = Path.of("target", "repository").toAbsolutePath();
  private static final String VERSION = System.getProperty("outside.satsuma");
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  @TempDir static Path project;

  enum Launch {
    CLASS_PATH,
    MODULE_PATH
  }

  @BeforeAll
  static void build() throws Exception {
    Path source = Path.of("src", "outside");
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = project.resolve(source.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
    // Whatever is not installed is copied from the user's repository, so nothing is downloaded.
    Files.writeString(
        project.resolve("settings.xml"),
        """
        <settings>
          <mirrors>
            <mirror><id>user</id><mirrorOf>*</mirrorOf><url><![CDATA[%s]]></url></mirror>
          </mirrors>
        </settings>
        """
            .formatted(Path.of(System.getProperty("user.repository")).toUri()));

    String script = File.separatorChar == '\\' ? "mvn.cmd" : "mvn";
    List<String> maven = new ArrayList<>();
    maven.add(Path.of(System.getProperty("maven.home"), "bin", script).toString());
    maven.addAll(
        List.of("-B", "-q", "--lax-checksums", "-s", "settings.xml", "-gs", "settings.xml"));
    maven.add("-Dmaven.repo.local=" + REPOSITORY);
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith("outside."))
        .forEach(name -> maven.add("-D" + name + "=" + System.getProperty(name)));
    maven.add("package");
    run(maven);
  }

  @Test
  void theProviderBringsOnlyTheJcacheApi() throws IOException {
    assertThat(dependencies("app").stream().map(jar -> jar.getFileName().toString()))
        .containsExactly("satsuma-" + VERSION + ".jar", "cache-api-1.1.1.jar");
  }

  @ParameterizedTest
  @EnumSource
  void theProviderWorksFromItsInstalledJar(Launch launch) throws Exception {
    assertThat(launch("app", launch))
        .contains(
            "module: " + (launch == Launch.MODULE_PATH ? "dev.satsuma" : null),
            "loaded: 7",
            "by value: [tea]",
            "puts: 3",
            "value type: com.acme.app.Basket",
            "size: 2",
            "from XML: [old]")
        .filteredOn(line -> line.startsWith("WARNING"))
        .singleElement()
        .asString()
        .contains("satsuma.properties: is not read by cache manager classpath:ehcache-app.xml");
  }

  @ParameterizedTest
  @EnumSource
  void theOptionalJarsAreFoundFromTheirInstalledPoms(Launch launch) throws Exception {
    assertThat(launch("integrations", launch))
        .contains(
            "module: " + (launch == Launch.MODULE_PATH ? "dev.satsuma.cdi" : null),
            "extension: dev.satsuma.cdi.CachingExtension",
            "first byte to Redis: *");
  }

  private static List<String> launch(String module, Launch launch) throws Exception {
    String path =
        Stream.concat(Stream.of(jar(module)), dependencies(module).stream())
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String name = "com.acme." + module;
    return run(
        launch == Launch.MODULE_PATH
            ? List.of(java, QUICK_START, "-p", path, "-m", name + "/" + name + ".Main")
            : List.of(java, QUICK_START, "-cp", path, name + ".Main"));
  }

  private static Path jar(String module) {
    return project.resolve(Path.of(module, "target", module + ".jar"));
  }

  private static List<Path> dependencies(String module) throws IOException {
    try (JarFile jar = new JarFile(jar(module).toFile())) {
      String entries = jar.getManifest().getMainAttributes().getValue("Class-Path");
      return Arrays.stream(entries.split(" ", -1)).map(REPOSITORY::resolve).toList();
    }
  }

  private static List<String> run(List<String> command) throws Exception {
    Path log = Files.createTempFile(project, "output", ".txt");
    ProcessBuilder builder = new ProcessBuilder(command).directory(project.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("MAVEN_"));
    builder.environment().put("MAVEN_OPTS", QUICK_START + " -XX:+UseSerialGC");
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("%s ends", command).isTrue();
    } finally {
      process.destroyForcibly();
    }
    String output = new String(Files.readAllBytes(log), UTF_8);
    assertThat(process.exitValue()).as("%s%n%s", command, output).isZero();
    return output.lines().toList();
  }
}
