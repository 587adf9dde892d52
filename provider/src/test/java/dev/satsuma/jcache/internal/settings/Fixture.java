package dev.satsuma.jcache.internal.settings;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A folder that is also a class path, and the warnings logged during a test. */
abstract class Fixture {
  private static final Logger LOG = Logger.getLogger("dev.satsuma.settings");

  @TempDir Path folder;
  URLClassLoader loader;
  final List<String> warnings = new ArrayList<>();
  private final Handler handler =
      new Handler() {
        @Override
        public void publish(LogRecord line) {
          if (line.getLevel().equals(Level.WARNING)) {
            warnings.add(line.getMessage());
          }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };

  @BeforeEach
  void open() throws IOException {
    loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader());
    LOG.addHandler(handler);
  }

  @AfterEach
  void close() throws IOException {
    LOG.removeHandler(handler);
    loader.close();
  }

  URI write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toUri();
  }

  Settings load(URI uri) {
    return Settings.load(uri, loader, new Properties());
  }

  Settings load(String name, String text) throws IOException {
    return load(write(name, text));
  }

  static String declared(Settings settings, String name) {
    return Settings.describe(settings.declared(name));
  }

  static String created(Settings settings, String name) {
    return Settings.describe(settings.configure(name, new MutableConfiguration<>()));
  }
}
