package dev.satsuma.jcache.internal.report;

import static java.util.Comparator.comparing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes and writes the page on one manager's caches. */
public final class ManagerReport {
  private final String manager;
  private final Supplier<List<CacheSection>> caches;
  private final AtomicReference<@Nullable Path> temporary = new AtomicReference<>();

  /** Takes a name for the manager that holds no password. */
  public ManagerReport(String manager, Supplier<List<CacheSection>> caches) {
    this.manager = manager;
    this.caches = caches;
  }

  public String html() {
    List<CacheSection> sorted =
        caches.get().stream().sorted(comparing(CacheSection::name)).toList();
    return Report.html(manager, Instant.now(), sorted);
  }

  public void write(Path file) throws IOException {
    String html = html();
    Path directory = file.toAbsolutePath().getParent();
    if (directory != null && !Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    Files.writeString(file, html);
  }

  /**
   * Writes a file in the temporary directory, and removes the last one so that none pile up. It is
   * new each time, because another user may have put something under the old name.
   */
  public Path writeTemporary() throws IOException {
    String html = html();
    Path file = Files.createTempFile("satsuma-report-", ".html").toAbsolutePath();
    Path earlier = temporary.getAndSet(file);
    if (earlier != null) {
      Files.deleteIfExists(earlier);
    }
    return Files.writeString(file, html);
  }
}
