package dev.satsuma.cdi;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Reads samples from the pages under docs/. */
final class Manual {
  private static final Pattern SETTINGS = Pattern.compile("(?s)```properties\\R(.*?)```");

  private Manual() {}

  /** Returns a page's block of properties that has this index. */
  static String settings(String page, int index) throws IOException {
    String text = Files.readString(Path.of("../docs", page));
    return SETTINGS.matcher(text).results().toList().get(index).group(1);
  }
}
