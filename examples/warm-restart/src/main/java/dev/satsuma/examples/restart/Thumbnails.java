package dev.satsuma.examples.restart;

import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;

/**
 * Serves a gallery of thumbnails twice, with a restart between. The code is standard JCache: the
 * tiers are in {@code satsuma.properties}. Run it again, and its first start is warm too.
 */
public final class Thumbnails {
  static final int PICTURES = 5000;

  private Thumbnails() {}

  public static void main(String[] args) {
    run(Path.of("target", "thumbnails"), System.out);
  }

  static void run(Path directory, PrintStream out) {
    System.setProperty("thumbnails.directory", directory.toString());
    serve("first start", out);
    serve("second start", out);
  }

  private static void serve(String start, PrintStream out) {
    // Closing the manager is what saves the entries.
    try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
      Cache<Integer, byte[]> thumbnails = manager.getCache("thumbnails");
      int rendered = 0;
      long checksum = 0;
      for (int picture = 0; picture < PICTURES; picture++) {
        byte[] thumbnail = thumbnails.get(picture);
        if (thumbnail == null) {
          thumbnail = render(picture);
          thumbnails.put(picture, thumbnail);
          rendered++;
        }
        checksum += Arrays.hashCode(thumbnail);
      }
      out.printf("%s: served %d, rendered %d, checksum %x%n", start, PICTURES, rendered, checksum);
    }
  }

  /** Stands for work that is worth keeping. */
  private static byte[] render(int picture) {
    byte[] pixels = new byte[4096];
    new SplittableRandom(picture).nextBytes(pixels);
    return pixels;
  }
}
