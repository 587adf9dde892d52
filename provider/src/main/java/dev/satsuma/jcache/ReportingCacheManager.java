package dev.satsuma.jcache;

import java.io.IOException;
import java.nio.file.Path;
import javax.cache.CacheManager;

/**
 * What Satsuma's managers add to the standard's. Get it with {@code
 * manager.unwrap(ReportingCacheManager.class)}.
 *
 * <p>Later releases may add methods to this interface; it is not meant to be implemented.
 */
public interface ReportingCacheManager extends CacheManager {
  /**
   * Returns a page of HTML on the open caches: their settings and counts and, with the option
   * {@code sizing}, their estimated hit rates and a sentence of advice. The page has no scripts,
   * refers to no other file, and shows no key, value or password.
   *
   * @throws IllegalStateException if the manager is closed
   */
  String report();

  /**
   * Writes the {@link #report} to a file in UTF-8, replacing what it held. It creates any missing
   * directories.
   */
  void writeReport(Path file) throws IOException;
}
