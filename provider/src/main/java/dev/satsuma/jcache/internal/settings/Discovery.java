package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;

import dev.satsuma.cache.internal.spec.Spec;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Looks for other providers' files where those providers do, for a URI that names no file. */
final class Discovery {
  private static final String CAFFEINE_CLASS =
      "com/github/benmanes/caffeine/jcache/spi/CaffeineCachingProvider.class";
  private static final String EHCACHE_2_CLASS = "net/sf/ehcache/CacheManager.class";
  private static final List<String> MISNAMED_FILES =
      List.of(
          "satsuma.yml",
          "satsuma.yaml",
          "satsuma.conf",
          "satsuma.json",
          "satsuma.xml",
          "satsuma.toml",
          "satsuma.properties.txt",
          "META-INF/satsuma.properties",
          "config/satsuma.properties");

  private Discovery() {}

  static ForeignSettings find(URI uri, ClassLoader loader) {
    SettingsFile cache2k = cache2kFile(uri, loader);
    ForeignSettings found = cache2k == null ? caffeine(loader) : Formats.xml(cache2k, loader);
    if (found == null && uri.equals(Settings.DEFAULT_URI)) {
      found = ehcache2(loader);
    }
    return found == null ? ForeignSettings.Fixed.NONE : found;
  }

  /**
   * Warns of each file on the class path that looks like this manager's settings but is not among
   * its {@code sources}: its author may believe the caches to be bounded.
   */
  static void warnOfUnreadOwnFiles(String manager, String sources, ClassLoader loader) {
    List<URL> files = resources("satsuma.properties", loader);
    if (files.size() > 1 && sources.contains(files.get(0).toString())) {
      files.stream()
          .filter(file -> !sources.contains(file.toString()))
          .forEach(
              file ->
                  Diagnostics.warn(
                      file.toString(), "is hidden by " + files.get(0) + "; join the two"));
    } else if (!files.isEmpty()) {
      warnIfUnread(files.get(0), manager, sources);
    }
    for (String name : MISNAMED_FILES) {
      URL file = loader.getResource(name);
      if (file != null && !isAmong(file, sources)) {
        Diagnostics.warn(
            file.toString(),
            "is not read; Satsuma's settings go in satsuma.properties at the root of the class"
                + " path, as in cache.books = maximumSize=500");
      }
    }
    for (URL root : resources("", loader)) {
      if (root.getPath().endsWith("/WEB-INF/classes/")) {
        warnOfFileBeside(root, sources);
      }
    }
  }

  private static void warnOfFileBeside(URL webClasses, String sources) {
    try {
      URL file = new URL(webClasses, "../satsuma.properties");
      if (!isAmong(file, sources) && glance(file) != null) {
        Diagnostics.warn(file.toString(), "is not read; move it into WEB-INF/classes");
      }
    } catch (MalformedURLException e) {
      // The server's kind of address leads to nothing outside the class path.
    }
  }

  /** Does the same for other providers' files, for a manager whose URI names no file. */
  static void warnOfUnreadForeignFiles(String manager, String sources, ClassLoader loader) {
    List<URL> files = new ArrayList<>();
    Optional.ofNullable(loader.getResource("ehcache.xml")).ifPresent(files::add);
    // Beside cache2k-orders.xml, cache2k.xml is another manager's.
    Optional.ofNullable(loader.getResource("cache2k.xml"))
        .filter(url -> !sources.contains("(cache2k)"))
        .ifPresent(files::add);
    Optional.ofNullable(loader.getResource("application.conf"))
        .filter(url -> namesCaffeine(glance(url)))
        .ifPresent(files::add);
    files.forEach(file -> warnIfUnread(file, manager, sources));
  }

  private static void warnIfUnread(URL file, String manager, String sources) {
    if (!isAmong(file, sources)) {
      Diagnostics.warn(
          file.toString(),
          "is not read by cache manager "
              + manager
              + ", so its bounds and lifetimes do not apply there; to use it, give it as the"
              + " manager's URI (spring.cache.jcache.config, hibernate.javax.cache.uri)");
    }
  }

  /** One file can be written as {@code file:/a} and as {@code file:///a}, so paths are compared. */
  private static boolean isAmong(URL file, String sources) {
    return sources.contains(file.getPath().replaceFirst("^file:", ""));
  }

  private static List<URL> resources(String name, ClassLoader loader) {
    try {
      return Collections.list(loader.getResources(name));
    } catch (IOException e) {
      throw new CacheException("Cannot look for " + name + " on the class path", e);
    }
  }

  private static @Nullable SettingsFile cache2kFile(URI uri, ClassLoader loader) {
    String name = uri.toString();
    if (uri.equals(Settings.DEFAULT_URI) || name.equals("default")) {
      return Locations.resource("cache2k.xml", loader);
    }
    if (!name.matches("[^:/]+")) {
      return null;
    }
    SettingsFile main = Locations.resource("cache2k.xml", loader);
    if (main != null) {
      List<Xml> names = Xml.parse(main).all("defaultManagerName");
      if (Diagnostics.at(main.name(), () -> names.stream().anyMatch(n -> n.text().equals(name)))) {
        return main;
      }
    }
    return Locations.resource("cache2k-" + name + ".xml", loader);
  }

  /**
   * Reads the {@code ehcache.xml} that Ehcache 2 would have found, unless Ehcache 2 is still there
   * to use it. Nobody named the file, so it must not stop a program that runs without it: it
   * declares no cache, leaves copying to the code, and is passed over if it is faulty.
   */
  private static @Nullable ForeignSettings ehcache2(ClassLoader loader) {
    URL url = loader.getResource("ehcache.xml");
    if (url == null || loader.getResource(EHCACHE_2_CLASS) != null) {
      return null;
    }
    try {
      SettingsFile file = SettingsFile.read(url);
      if (!Xml.parse(file).name().equals("ehcache")) {
        return null;
      }
      ForeignSettings read = Formats.xml(file, loader);
      if (!read.names().isEmpty()) {
        Diagnostics.warn(
            file.name(),
            "applies to each cache once the code creates it; for its caches to exist from the"
                + " start, give it as the manager's URI (spring.cache.jcache.config,"
                + " hibernate.javax.cache.uri)");
      }
      return new Undeclared(read);
    } catch (CacheException e) {
      Diagnostics.warn("ehcache.xml is passed over", String.valueOf(e.getMessage()));
      return null;
    }
  }

  /** A file's settings, for the caches that the code creates. */
  private record Undeclared(ForeignSettings file) implements ForeignSettings {
    @Override
    public String source() {
      return file.source();
    }

    @Override
    public Set<String> names() {
      return Set.of();
    }

    @Override
    public boolean declares(String name) {
      return false;
    }

    @Override
    public Spec inherited(String name) {
      return file.inherited(name).without(Set.of(STORE_BY_VALUE));
    }

    @Override
    public Spec own(String name) {
      return file.own(name).without(Set.of(STORE_BY_VALUE));
    }
  }

  private static @Nullable ForeignSettings caffeine(ClassLoader loader) {
    List<SettingsFile> files = hoconFiles(loader);
    Optional<String> mention =
        Stream.concat(
                files.stream().filter(Formats::mentionsCaffeine).map(SettingsFile::name),
                System.getProperties().stringPropertyNames().stream()
                    .filter(key -> key.startsWith("caffeine.jcache.")))
            .findFirst();
    // A file that does not mention Caffeine may still include one that does.
    Optional<SettingsFile> including = files.stream().filter(Formats::includes).findFirst();
    if (Formats.canReadHocon()) {
      return mention.isPresent() || including.isPresent()
          ? CaffeineHocon.read(files, loader)
          : null;
    }
    if (mention.isPresent()) {
      throw Formats.needsHocon(mention.get());
    }
    including.ifPresent(
        file ->
            Diagnostics.warn(
                file.name(),
                "includes files that are not read; if they hold Caffeine's settings,"
                    + " add the dependency com.typesafe:config"));
    return null;
  }

  /** Returns what the HOCON library would load, the first winning, if it may concern Caffeine. */
  private static List<SettingsFile> hoconFiles(ClassLoader loader) {
    try {
      List<URL> application = applicationFiles(loader);
      List<URL> references = Collections.list(loader.getResources("reference.conf"));
      references.removeIf(url -> isCaffeinesOwn(url, loader) || !namesCaffeine(glance(url)));
      if (references.isEmpty() && application.stream().noneMatch(Discovery::mayConcernCaffeine)) {
        return List.of();
      }
      return Stream.concat(application.stream(), references.stream())
          .map(SettingsFile::read)
          .toList();
    } catch (IOException | IllegalArgumentException e) {
      throw new CacheException(
          "Cannot look for application.conf; check config.file and config.url", e);
    }
  }

  private static List<URL> applicationFiles(ClassLoader loader) throws IOException {
    String resource = System.getProperty("config.resource");
    String file = System.getProperty("config.file");
    String url = System.getProperty("config.url");
    if (resource != null) {
      return Collections.list(loader.getResources(resource.replaceFirst("^/", "")));
    }
    // Other libraries use the next two too. Without the HOCON library, a file that cannot be
    // found is taken to be theirs, and nothing is fetched.
    if (file != null && (Formats.canReadHocon() || new File(file).isFile())) {
      return List.of(new File(file).toURI().toURL());
    }
    if (url != null && Formats.canReadHocon()) {
      return List.of(URI.create(url).toURL());
    }
    if (url != null) {
      Diagnostics.warn(
          "config.url",
          "is not read; if it holds Caffeine's settings, add the dependency com.typesafe:config");
    }
    List<URL> urls = new ArrayList<>();
    for (String extension : List.of("conf", "json", "properties")) {
      urls.addAll(Collections.list(loader.getResources("application." + extension)));
    }
    return urls;
  }

  /** The defaults in Caffeine's jar, if that is still there, are no settings of the user's. */
  private static boolean isCaffeinesOwn(URL reference, ClassLoader loader) {
    return String.valueOf(loader.getResource(CAFFEINE_CLASS))
        .equals(reference.toString().replaceFirst("reference\\.conf$", CAFFEINE_CLASS));
  }

  private static boolean mayConcernCaffeine(URL url) {
    String text = glance(url);
    // Reading an unreadable file in earnest reports the cause.
    return text == null
        || namesCaffeine(text)
        || (!url.getPath().endsWith(".properties") && text.contains("include"));
  }

  private static boolean namesCaffeine(@Nullable String text) {
    return text != null && text.contains("caffeine") && text.contains("jcache");
  }

  /**
   * Returns a file's ASCII words, or null if it cannot be read. These files mostly belong to other
   * libraries, whose encodings and sizes are not ours to judge.
   */
  private static @Nullable String glance(URL url) {
    try (InputStream in = SettingsFile.open(url)) {
      byte[] bytes = in.readNBytes(SettingsFile.MAXIMUM_BYTES);
      return new String(bytes, StandardCharsets.ISO_8859_1).replace("\0", "");
    } catch (IOException e) {
      return null;
    }
  }
}
