package dev.satsuma.examples.jakartaee;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A JAR, WAR or EAR that a test puts together. */
final class Archive {
  /** The example's WAR, as the build has laid it out. */
  private static final Path SHOP = Path.of("target/shop");

  static final String API = "cache-api-.*";
  static final String PROVIDER = "satsuma-[0-9].*";
  static final String CDI = "satsuma-cdi-.*";

  final String name;
  private final Map<String, byte[]> entries = new TreeMap<>();

  Archive(String name) {
    this.name = name;
    entries.put("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\n".getBytes(UTF_8));
  }

  static Archive shop() {
    return new Archive("shop.war").addFiles(SHOP, ".*", "");
  }

  /** Adds classes, with those nested in them. */
  Archive classes(Class<?>... types) {
    for (Class<?> type : types) {
      String path = type.getName().replace('.', '/');
      addFiles(Path.of("target/test-classes"), path + "[$.].*", classFolder());
    }
    return this;
  }

  Archive packageOf(Class<?> type) {
    String path = type.getPackageName().replace('.', '/');
    return addFiles(Path.of("target/test-classes"), path + "/[^/]*", classFolder());
  }

  /** Moves classes to a package whose name is as long, so that no length in them changes. */
  Archive renamePackage(String from, String to) {
    for (String path : List.copyOf(entries.keySet())) {
      String content = new String(entries.remove(path), ISO_8859_1);
      entries.put(path.replace(from, to), content.replace(from, to).getBytes(ISO_8859_1));
    }
    return this;
  }

  /** Adds lines to a file on the class path. */
  Archive resource(String path, String lines) {
    String key = classFolder() + path;
    String before = new String(entries.getOrDefault(key, new byte[0]), UTF_8);
    return file(key, before + lines + "\n");
  }

  Archive file(String path, String text) {
    entries.put(path, text.getBytes(UTF_8));
    return this;
  }

  /** Adds the example's libraries whose names match. */
  Archive libraries(String... patterns) {
    String folder = name.endsWith(".war") ? "WEB-INF/lib/" : "lib/";
    return addFiles(SHOP.resolve("WEB-INF/lib"), String.join("|", patterns), folder);
  }

  Archive satsuma() {
    return libraries(API, PROVIDER, CDI);
  }

  Archive with(Archive... parts) {
    for (Archive part : parts) {
      entries.put(part.name, part.bytes());
    }
    return this;
  }

  Path write() throws IOException {
    Path folder = Files.createDirectories(Path.of("target/archives"));
    return Files.write(folder.resolve(name), bytes());
  }

  private String classFolder() {
    return name.endsWith(".war") ? "WEB-INF/classes/" : "";
  }

  private Archive addFiles(Path root, String pattern, String prefix) {
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String path = root.relativize(file).toString().replace('\\', '/');
        if (path.matches(pattern)) {
          entries.put(prefix + path, Files.readAllBytes(file));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return this;
  }

  private byte[] bytes() {
    // Some servers find nothing in a folder that has no entry of its own.
    Map<String, byte[]> all = new TreeMap<>(entries);
    for (String path : entries.keySet()) {
      for (int slash = path.indexOf('/'); slash > 0; slash = path.indexOf('/', slash + 1)) {
        all.put(path.substring(0, slash + 1), new byte[0]);
      }
    }
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      for (var entry : all.entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
