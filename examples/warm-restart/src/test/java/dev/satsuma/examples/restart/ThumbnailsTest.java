package dev.satsuma.examples.restart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ThumbnailsTest {
  @Test
  void theSecondStartServesTheSameBytesAndRendersNothing(@TempDir Path directory) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Thumbnails.run(directory, new PrintStream(bytes, true, UTF_8));

    assertThat(bytes.toString(UTF_8))
        .matches("first .* rendered 5000, (checksum \\w+)\\Rsecond .* rendered 0, \\1\\R");
  }
}
