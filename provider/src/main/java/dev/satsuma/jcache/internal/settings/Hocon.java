package dev.satsuma.jcache.internal.settings;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import javax.cache.CacheException;

/** Gives a settings file to the optional HOCON library. */
final class Hocon {
  private Hocon() {}

  static Config parse(SettingsFile file, ClassLoader loader) {
    ConfigSyntax syntax =
        file.hasExtension(".properties") ? ConfigSyntax.PROPERTIES : ConfigSyntax.CONF;
    ConfigParseOptions options =
        ConfigParseOptions.defaults()
            .setSyntax(syntax)
            .setClassLoader(loader)
            .setOriginDescription(file.name());
    if (syntax == ConfigSyntax.CONF) {
      checkDepth(file);
    }
    if (!Formats.includes(file)) {
      return ConfigFactory.parseString(file.text(), options);
    }
    // Only a file parsed from its URL can include its neighbours, but that way reads only UTF-8.
    if (!file.plainUtf8()) {
      throw new CacheException(
          file.name() + ": includes another file, so it must be UTF-8 with LF or CRLF line ends");
    }
    return ConfigFactory.parseURL(file.url(), options.setAllowMissing(false));
  }

  /** The parser recurses, so depth is checked on the text: brackets, and the dots of a key. */
  private static void checkDepth(SettingsFile file) {
    String bare =
        file.text()
            .replaceAll("\"\"\"[\\s\\S]*?\"\"\"|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|(#|//).*", "");
    int depth = 0;
    int dots = 0;
    for (int i = 0; i < bare.length(); i++) {
      switch (bare.charAt(i)) {
        case '{', '[' -> depth++;
        case '}', ']' -> depth--;
        case '.' -> dots++;
        case '\n', ',', '=', ':' -> dots = 0;
        default -> {}
      }
      if (depth + dots > SettingsFile.MAXIMUM_DEPTH) {
        throw new CacheException(file.name() + ": is nested more than 64 deep; flatten it");
      }
    }
  }
}
