package dev.satsuma.benchmarks.harness;

import dev.satsuma.cache.Cache;
import dev.satsuma.cdi.NamedCache;
import dev.satsuma.redis.Codec;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;

/** A trial of Satsuma whose forks get the jars of the last release in place of the present code. */
public final class ReleasedTrial implements Trial {
  private static final String CLASS_PATH = "java.class.path";

  /** A class of each released module, and the name of its jar. */
  private static final Map<Class<?>, String> MODULES =
      Map.of(
          Cache.class,
          "satsuma.jar",
          NamedCache.class,
          "satsuma-cdi.jar",
          Codec.class,
          "satsuma-redis.jar");

  private final Trial present;
  private final String classPath;

  /** The folder is where {@code .ci/build-release} has left the jars. */
  public ReleasedTrial(Trial present, Path folder) throws IOException {
    this.present = present;
    Map<Path, Path> replacements = new HashMap<>();
    for (Map.Entry<Class<?>, String> module : MODULES.entrySet()) {
      Path jar = folder.resolve(module.getValue());
      if (!Files.exists(jar)) {
        throw new IOException(jar + " is missing; run .ci/build-release");
      }
      replacements.put(locationOf(module.getKey()), jar);
    }
    var entries = new StringJoiner(File.pathSeparator);
    for (String entry : System.getProperty(CLASS_PATH).split(File.pathSeparator, -1)) {
      Path jar = replacements.remove(new File(entry).getCanonicalFile().toPath());
      entries.add(jar == null ? entry : jar.toString());
    }
    if (!replacements.isEmpty()) {
      throw new IOException(
          "The class path does not list "
              + replacements.keySet()
              + ", so the release cannot replace it");
    }
    this.classPath = entries.toString();
  }

  private static Path locationOf(Class<?> type) throws IOException {
    try {
      return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toRealPath();
    } catch (URISyntaxException e) {
      throw new IOException(e);
    }
  }

  /** Returns the cell under which the release's figures for a cell of Satsuma's are kept. */
  public static Cell cellOf(Cell present) {
    return present.with(present.contender() + ", released");
  }

  @Override
  public Cell cell() {
    return cellOf(present.cell());
  }

  @Override
  public int forks() {
    return present.forks();
  }

  /** JMH and {@link ProbeTrial} both give a fork the class path that the system property names. */
  @Override
  public Map<String, Double> measure(Effort effort) throws Exception {
    String own = System.setProperty(CLASS_PATH, classPath);
    try {
      return present.measure(effort);
    } finally {
      System.setProperty(CLASS_PATH, own);
    }
  }
}
