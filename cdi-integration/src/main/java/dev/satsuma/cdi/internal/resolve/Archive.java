package dev.satsuma.cdi.internal.resolve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.satsuma.cdi.internal.ClassLoaders;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A part of the application with a class loader of its own. The root is what the application's
 * loader sees: all of a WAR or a plain program, and the libraries of an EAR. The others are an
 * EAR's modules.
 */
final class Archive {
  /** The files that can configure a default manager, and what one that does so contains. */
  private static final Map<String, Pattern> SETTINGS_FILES =
      Map.of(
          "satsuma.properties", Pattern.compile(""),
          "cache2k.xml", Pattern.compile(""),
          "application.conf", Pattern.compile("caffeine"),
          "META-INF/microprofile-config.properties",
              Pattern.compile("(?m)^[^#!=]*satsuma\\.(cache|template|defaults|shared)"));

  /** GlassFish unpacks {@code shop.war} into {@code shop_war}. */
  private static final Pattern MODULE_NAME = Pattern.compile("([^/]+)[._]([wj]ar)(?=[/!]|$)");

  final ClassLoader loader;

  /** Any one class of the module; null for the root. */
  final @Nullable Class<?> member;

  /** The classes of a module that the container has discovered. */
  final Set<Class<?>> classes = ConcurrentHashMap.newKeySet();

  Archive(ClassLoader loader, @Nullable Class<?> member) {
    this.loader = loader;
    this.member = member;
  }

  boolean isRoot() {
    return member == null;
  }

  /** Tells whether the classes of a loader can use this archive's. */
  boolean isSeenBy(ClassLoader other) {
    return member == null || ClassLoaders.sees(other, member);
  }

  /** Returns the addresses of the files from which this archive's default manager is configured. */
  Set<String> settingsFiles() {
    Set<String> found = new TreeSet<>();
    SETTINGS_FILES.forEach(
        (name, content) -> {
          try {
            for (URL file : Collections.list(loader.getResources(name))) {
              if (content.matcher(read(file)).find()) {
                found.add(file.toString());
              }
            }
          } catch (IOException e) {
            // The provider reports a file that it cannot read.
            found.add(name);
          }
        });
    return found;
  }

  private static String read(URL file) throws IOException {
    URLConnection connection = file.openConnection();
    // A cached connection would keep the jar open after its application has gone.
    connection.setUseCaches(false);
    try (InputStream in = connection.getInputStream()) {
      return new String(in.readAllBytes(), ISO_8859_1);
    }
  }

  @Override
  public String toString() {
    if (member == null) {
      return "the EAR's shared code";
    }
    URL file = loader.getResource(member.getName().replace('.', '/') + ".class");
    String name = "the module of " + member.getName();
    for (Matcher part = MODULE_NAME.matcher(String.valueOf(file)); part.find(); ) {
      name = part.group(1) + "." + part.group(2);
      if (name.endsWith(".war")) {
        break;
      }
    }
    return name;
  }
}
