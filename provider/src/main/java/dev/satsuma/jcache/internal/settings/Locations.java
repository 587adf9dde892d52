package dev.satsuma.jcache.internal.settings;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Finds the file that a manager's URI names. */
final class Locations {
  private static final Pattern FILE_NAME =
      Pattern.compile("(?is).*\\.(properties|xml|conf|json|ya?ml|cfg|txt)(\\?.*)?");

  private Locations() {}

  /** Returns the file, or null if the URI is a mere name. A missing file is an error. */
  static @Nullable SettingsFile named(URI uri, ClassLoader loader) {
    String scheme = uri.getScheme() == null ? "" : uri.getScheme().toLowerCase(Locale.ROOT);
    String path = uri.getSchemeSpecificPart();
    boolean isFile = Set.of("file", "jar", "classpath").contains(scheme);
    if (scheme.equals("urn") || !(isFile || FILE_NAME.matcher(path).matches())) {
      return null;
    }
    try {
      if (!scheme.isEmpty() && !scheme.equals("classpath")) {
        // Only a URL opens what a launcher or server has a handler for, such as jar:nested:.
        return SettingsFile.read(uri.toURL());
      }
      SettingsFile resource = resource(path.replaceFirst("^/+", ""), loader);
      if (resource != null) {
        return resource;
      }
      if (scheme.isEmpty() && new File(path).isFile()) {
        return SettingsFile.read(new File(path).toURI().toURL());
      }
    } catch (IOException e) {
      throw new CacheException(
          Diagnostics.redact(uri.toString()) + ": cannot be opened; use file:, classpath: or jar:",
          e);
    }
    String places = scheme.isEmpty() ? "on the class path or on disk" : "on the class path";
    throw new CacheException(uri + ": no such file " + places + "; check the manager's URI");
  }

  static @Nullable SettingsFile resource(String name, ClassLoader loader) {
    URL url = loader.getResource(name);
    return url == null ? null : SettingsFile.read(url);
  }
}
