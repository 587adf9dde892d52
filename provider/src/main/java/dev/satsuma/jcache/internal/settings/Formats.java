package dev.satsuma.jcache.internal.settings;

import dev.satsuma.cache.internal.spec.Values;
import java.util.List;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Tells other providers' files apart. */
final class Formats {
  private static final Pattern CAFFEINE =
      Pattern.compile("(?m)(^|[{,])\\h*+\"?caffeine\"?\\s*+(\\.jcache|[:=]?\\s*+\\{)");
  private static final Pattern INCLUDE =
      Pattern.compile("(?m)(^|[{,])\\h*+include\\s*+(\"|(required|file|classpath|url)\\()");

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

  static ForeignSettings xml(SettingsFile file, ClassLoader loader) {
    Xml root = Xml.parse(file);
    return Diagnostics.at(
        file.name(),
        () ->
            switch (root.name()) {
              case "config" -> Ehcache3Xml.read(file.name(), root, loader);
              case "cache2k" -> new Cache2kXml(file.name(), root, loader);
              case "ehcache" -> Ehcache2Xml.read(file.name(), root, loader);
              default ->
                  throw new IllegalArgumentException(
                      "starts with <"
                          + root.name()
                          + ">; expected Ehcache's <config> or <ehcache>, or <cache2k>");
            });
  }

  static boolean mentionsCaffeine(SettingsFile file) {
    return file.text().contains("jcache") && CAFFEINE.matcher(file.text()).find();
  }

  /** Returns whether a HOCON file takes in another. */
  static boolean includes(SettingsFile file) {
    return !file.hasExtension(".properties") && INCLUDE.matcher(file.text()).find();
  }

  static boolean canReadHocon() {
    try {
      Class.forName("com.typesafe.config.Config", false, Formats.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  static CacheException needsHocon(String source) {
    return new CacheException(
        source
            + ": Caffeine's settings need a HOCON parser; add the dependency com.typesafe:config"
            + " (on the module path, also --add-modules typesafe.config)");
  }
}
