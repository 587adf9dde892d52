package dev.satsuma.jcache.internal.report;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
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
    if (Files.isRegularFile(file) && Files.isWritable(file)) {
      replace(file.toRealPath(), html);
      return;
    }
    Path directory = file.toAbsolutePath().getParent();
    if (directory != null && !Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    Files.writeString(file, html);
  }

  /** Replaces a file in one step, so that a failure leaves it whole and readers never see half. */
  private static void replace(Path file, String html) throws IOException {
    Path draft = Files.createTempFile(requireNonNull(file.getParent()), ".satsuma-", ".tmp");
    try {
      Files.writeString(draft, html);
      if (Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(file));
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /**
   * Writes a file in the temporary directory, and removes the last one so that none pile up. It is
   * new each time, because another user may have put something under the old name.
   */
  public Path writeTemporary() throws IOException {
    String html = html();
    Path file = Files.createTempFile("satsuma-report-", ".html").toAbsolutePath();
    try {
      Files.writeString(file, html);
    } catch (IOException e) {
      Files.deleteIfExists(file);
      throw e;
    }
    Path earlier = temporary.getAndSet(file);
    if (earlier != null) {
      Files.deleteIfExists(earlier);
    }
    return file;
  }
}
