package dev.satsuma.tck;

import dev.satsuma.redis.testing.RedisProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;

/**
 * Shares every cache of a run, as a user would: with the system property {@code satsuma.shared}. It
 * acts only if {@code tck.redisReport} names a file, in which it lists how often Redis stored a key
 * during each test class.
 */
public final class SharedRun implements LauncherSessionListener, TestExecutionListener {
  private static final String REPORT = System.getProperty("tck.redisReport");
  private static final Pattern SETS = Pattern.compile("cmdstat_set:calls=(\\d+)");

  private final Map<String, Long> stores = new TreeMap<>();
  private RedisProcess redis;

  @Override
  public void launcherSessionOpened(LauncherSession session) {
    if (REPORT != null) {
      redis = RedisProcess.start();
      System.setProperty("satsuma.shared", redis.uri());
      // A busy machine is no outage.
      System.setProperty("satsuma.shared.timeout", "60s");
      System.setProperty("satsuma.shared.lease", "60s");
      System.setProperty("satsuma.shared.allow", "domain.*;org.jsr107.**");
      System.setProperty("satsuma.shared.keyClasses", "domain.Identifier;domain.Identifier2");
      // TypesTest puts keys and values that are not Serializable into this cache, by reference.
      String codec = FieldsCodec.class.getName();
      System.setProperty(
          "satsuma.template.sampleCache", "shared.keyCodec=" + codec + ", shared.codec=" + codec);
      session.getLauncher().registerTestExecutionListeners(this);
    }
  }

  @Override
  public void executionFinished(TestIdentifier test, TestExecutionResult result) {
    if (test.getSource().orElse(null) instanceof ClassSource source) {
      Matcher sets = SETS.matcher((String) redis.call("INFO", "commandstats"));
      long count = sets.find() ? Long.parseLong(sets.group(1)) : 0;
      stores.merge(source.getJavaClass().getSimpleName(), count, Long::sum);
      redis.call("CONFIG", "RESETSTAT");
    }
  }

  @Override
  public void launcherSessionClosed(LauncherSession session) {
    if (redis != null) {
      redis.close();
      try {
        Path report = Path.of(REPORT);
        Files.createDirectories(report.getParent());
        Files.write(report, stores.entrySet().stream().map(Object::toString).toList());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
