package dev.satsuma.jcache.internal.settings;

import dev.satsuma.cache.internal.spec.Values;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Tells other providers' files apart, and looks for them where those providers do. */
final class Formats {
  private static final Pattern CAFFEINE =
      Pattern.compile("(?m)(^|[{,])\\h*+\"?caffeine\"?\\s*+(\\.jcache|[:=]?\\s*+\\{)");

  private Formats() {}

  /** Reads a file that the URI names; returns null if it is in Satsuma's own format. */
  static @Nullable ForeignSettings read(SettingsFile file, ClassLoader loader) {
    if (file.hasExtension(".xml") || Values.trim(file.text()).startsWith("<")) {
      return xml(file, loader);
    }
    if (!file.hasExtension(".conf") && !file.hasExtension(".json") && !mentionsCaffeine(file)) {
      return null;
    }
    if (!canReadHocon()) {
      throw needsHocon(file.name());
    }
    ForeignSettings settings = CaffeineHocon.read(List.of(file), loader);
    if (settings == null) {
      throw new CacheException(
          file.name() + ": has no caffeine.jcache block; add one, or use a .properties file");
    }
    return settings;
  }

  private static ForeignSettings xml(SettingsFile file, ClassLoader loader) {
    Xml root = Xml.parse(file);
    return Problems.at(
        file.name(),
        () ->
            switch (root.name()) {
              case "config" -> EhcacheXml.read(file.name(), root, loader);
              case "cache2k" -> new Cache2kXml(file.name(), root, loader);
              case "ehcache" ->
                  throw new IllegalArgumentException(
                      "is for Ehcache 2; convert it to Ehcache 3 XML or satsuma.properties");
              default ->
                  throw new IllegalArgumentException(
                      "starts with <"
                          + root.name()
                          + ">; expected Ehcache's <config> or <cache2k>");
            });
  }

  /** Looks for the settings of a manager whose URI names no file. */
  static ForeignSettings discover(URI uri, ClassLoader loader) {
    boolean isDefault = uri.equals(Settings.DEFAULT_URI) || uri.toString().equals("default");
    SettingsFile cache2k = null;
    if (isDefault || uri.toString().matches("[^:/]+")) {
      cache2k = Locations.resource(isDefault ? "cache2k.xml" : "cache2k-" + uri + ".xml", loader);
    }
    if (cache2k != null) {
      return xml(cache2k, loader);
    }
    List<SettingsFile> files = applicationFiles(loader);
    Optional<String> caffeine =
        Stream.concat(
                files.stream().filter(Formats::mentionsCaffeine).map(SettingsFile::name),
                System.getProperties().stringPropertyNames().stream()
                    .filter(key -> key.startsWith("caffeine.jcache.")))
            .findFirst();
    ForeignSettings found = null;
    if (canReadHocon()) {
      // A file that does not mention Caffeine may still include one that does.
      if (caffeine.isPresent()
          || files.stream()
              .anyMatch(
                  file -> !file.hasExtension(".properties") && file.text().contains("include"))) {
        found = CaffeineHocon.read(files, loader);
      }
    } else if (caffeine.isPresent()) {
      throw needsHocon(caffeine.get());
    }
    return found == null ? ForeignSettings.Fixed.NONE : found;
  }

  private static List<SettingsFile> applicationFiles(ClassLoader loader) {
    List<URL> urls = new ArrayList<>();
    try {
      String resource = System.getProperty("config.resource");
      String file = System.getProperty("config.file");
      String url = System.getProperty("config.url");
      if (resource != null) {
        urls.addAll(Collections.list(loader.getResources(resource.replaceFirst("^/", ""))));
      } else if (file != null || url != null) {
        // Other libraries use these properties too, so they count only beside the HOCON library.
        if (canReadHocon()) {
          urls.add(file != null ? new File(file).toURI().toURL() : URI.create(url).toURL());
        }
      } else {
        for (String extension : List.of("conf", "json", "properties")) {
          urls.addAll(Collections.list(loader.getResources("application." + extension)));
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new CacheException(
          "Cannot look for application.conf; check config.file and config.url", e);
    }
    return urls.stream().anyMatch(Formats::mayConcernCaffeine)
        ? urls.stream().map(SettingsFile::read).toList()
        : List.of();
  }

  /**
   * These files mostly belong to other libraries, whose encodings and sizes are not ours to judge.
   */
  private static boolean mayConcernCaffeine(URL url) {
    try {
      URLConnection connection = url.openConnection();
      connection.setUseCaches(false);
      try (InputStream in = connection.getInputStream()) {
        byte[] bytes = in.readNBytes(SettingsFile.MAXIMUM_BYTES);
        String text = new String(bytes, StandardCharsets.ISO_8859_1).replace("\0", "");
        return (text.contains("caffeine") && text.contains("jcache"))
            || (!url.getPath().endsWith(".properties") && text.contains("include"));
      }
    } catch (IOException e) {
      return true; // Reading it in earnest reports the cause.
    }
  }

  private static boolean mentionsCaffeine(SettingsFile file) {
    return file.text().contains("jcache") && CAFFEINE.matcher(file.text()).find();
  }

  private static boolean canReadHocon() {
    try {
      Class.forName("com.typesafe.config.Config", false, Formats.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private static CacheException needsHocon(String source) {
    return new CacheException(
        source
            + ": Caffeine's settings need a HOCON parser; add the dependency com.typesafe:config"
            + " (on the module path, also --add-modules typesafe.config)");
  }
}
