package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.File;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only another process can show: its limits, and its locks. */
class ProcessTest extends TieredFixture {
  /** Writes so many values of 4 kB twice over, and prints how many it reads back. */
  static final class Fill {
    public static void main(String[] args) {
      int count = Integer.getInteger("count");
      try (Cache<Integer, byte[]> cache = ChildJvm.openCache()) {
        for (int key = 0; key < count; key++) {
          cache.put(key, bytes(-1, 16));
          cache.put(key, bytes(key, 4096));
        }
        int found = 0;
        for (int key = 0; key < count; key++) {
          byte[] value = cache.get(key);
          if (value != null && !Arrays.equals(value, bytes(key, 4096))) {
            throw new AssertionError("A wrong value for " + key);
          }
          found += value == null ? 0 : 1;
        }
        System.out.println("found " + found);
      } catch (CacheException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  /** Prints how many megabytes of direct memory a cache has, before and after it is closed. */
  static final class Free {
    public static void main(String[] args) {
      try (Cache<Integer, byte[]> cache = ChildJvm.openCache()) {
        for (int key = 0; key < 2000; key++) {
          cache.put(key, new byte[4096]);
        }
        System.out.println("open " + (directBytes() >> 20));
      }
      System.out.println("closed " + (directBytes() >> 20));
    }
  }

  /** Tries the directory from whichever class loader has loaded it, and returns the refusal. */
  public record Intrude(String directory) implements Callable<String> {
    @Override
    public String call() {
      try (var provider = new SatsumaCachingProvider()) {
        var configuration = new SatsumaConfiguration<>().setDisk("1MB");
        provider
            .getCacheManager(URI.create("urn:intruder"), Intrude.class.getClassLoader())
            .createCache("other", configuration.setDiskDirectory(Path.of(directory)));
        return "opened";
      } catch (CacheException e) {
        return e.getMessage();
      }
    }
  }

  private String disk(String size) {
    return "maximumSize=100, disk=%s, disk.directory=\"%s\"".formatted(size, directory);
  }

  @ParameterizedTest
  @ValueSource(strings = {"offHeap=200MB", "offHeap=20MB, disk=200MB"})
  void aCacheHoldsTenTimesItsProcesssHeap(String tiers) throws Exception {
    String spec = "maximumSize=100, " + tiers;
    var command =
        ChildJvm.command(
            Fill.class, spec, "-Xmx16m", "-XX:MaxDirectMemorySize=201m", "-Dcount=41000");

    assertThat(ChildJvm.run(command)).contains("found 41000");
  }

  @Test
  void aSecondProcessIsRefusedAlsoAfterAnotherClassLoaderHasTried() throws Exception {
    var cache = open(persistent());
    cache.put("key", "kept");
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      path.add(Path.of(entry).toUri().toURL());
    }
    try (var loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Object intruder =
          loader
              .loadClass(Intrude.class.getName())
              .getConstructor(String.class)
              .newInstance(directory.toString());
      assertThat(((Callable<?>) intruder).call()).asString().contains("another application");
    }

    assertThat(ChildJvm.run(ChildJvm.command(Fill.class, disk("1MB"), "-Dcount=1")))
        .contains("another process is using it", directory.toString());
    cache.close();
    assertThat(open(persistent()).get("key")).isEqualTo("kept");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFullDiskCostsMissesAndOneWarning() throws Exception {
    List<String> command =
        new ArrayList<>(List.of("sh", "-c", "ulimit -f 2048; exec \"$@\"", "sh"));
    command.addAll(ChildJvm.command(Fill.class, disk("8MB") + ", disk.persistent", "-Dcount=1500"));

    assertThat(ChildJvm.run(command))
        .containsOnlyOnce("has lost entries on its disk")
        .containsPattern("found [1-9]\\d\\d\\R");
    assertThat(contents(open(this.<Integer, byte[]>persistent().setDisk("8MB"))))
        .allSatisfy((key, value) -> assertThat(value).isEqualTo(bytes(key, 4096)));
  }

  @Test
  @EnabledOnJre(JRE.JAVA_17)
  void withTheIncubatorModuleJava17FreesItsMemoryAtClose() throws Exception {
    var command =
        ChildJvm.command(
            Free.class, "maximumSize=1, offHeap=4MB", "--add-modules=jdk.incubator.foreign");

    assertThat(ChildJvm.run(command)).contains("open 4", "closed 0");
  }

  @Test
  void tooLittleDirectMemoryCostsCapacityAndOneWarning() throws Exception {
    String spec = "offHeap=64MB, " + disk("64MB");
    var command = ChildJvm.command(Fill.class, spec, "-XX:MaxDirectMemorySize=4m", "-Dcount=3000");

    String output = ChildJvm.run(command);
    assertThat(output).contains("found 3000");
    if (Runtime.version().feature() < 21) {
      assertThat(output).containsOnlyOnce("raise -XX:MaxDirectMemorySize");
    }
  }
}
