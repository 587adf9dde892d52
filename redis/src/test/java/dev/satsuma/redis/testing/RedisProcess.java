package dev.satsuma.redis.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A real Redis server on loopback: {@code redis-server} from the PATH, or else the binary in the
 * embedded-redis jar. The system property {@code redis.embedded=true} chooses the latter.
 */
@SuppressWarnings("AddressSelection") // The host is an address already.
public final class RedisProcess implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  private static Path binary;

  private final Path directory;
  private final List<String> settings;
  private final boolean sentinel;
  private final Thread reaper = new Thread(this::kill);
  private int port;
  private volatile Process process;

  private RedisProcess(boolean sentinel, String... settings) throws IOException {
    this.directory = Files.createTempDirectory("satsuma-redis");
    this.settings = List.of(settings);
    this.sentinel = sentinel;
    Runtime.getRuntime().addShutdownHook(reaper);
    for (int attempt = 0; attempt < 3; attempt++) {
      port = freePort();
      if (launch()) {
        return;
      }
    }
    String log = log();
    close();
    throw new IllegalStateException("Redis did not start:\n" + log);
  }

  /** Starts a server with some more lines of configuration, in which {@code $PORT} is its port. */
  public static RedisProcess start(String... settings) {
    return start(false, settings);
  }

  private static RedisProcess start(boolean sentinel, String... settings) {
    try {
      return new RedisProcess(sentinel, settings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static RedisProcess startSentinel(String... settings) {
    return start(true, settings);
  }

  private boolean launch() throws IOException {
    List<String> lines = new ArrayList<>(List.of("bind " + HOST, "port " + port, "save \"\""));
    settings.forEach(line -> lines.add(line.replace("$PORT", Integer.toString(port))));
    Files.write(directory.resolve("redis.conf"), lines);
    List<String> command = new ArrayList<>(List.of(binary().toString(), "redis.conf"));
    if (sentinel) {
      command.add("--sentinel");
    }
    process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("log").toFile())
            .start();
    // The log, unlike the port, cannot be somebody else's.
    for (int waited = 0; process.isAlive() && waited < 60_000; waited += 5) {
      if (log().contains(sentinel ? "+monitor" : "eady to accept connections")) {
        return true;
      }
      LockSupport.parkNanos(5_000_000);
    }
    kill();
    return false;
  }

  private String log() throws IOException {
    return Files.readString(directory.resolve("log"), ISO_8859_1);
  }

  /** Finds a port below those the system hands out, with room for a Cluster's bus above it. */
  @SuppressWarnings("try")
  public static int freePort() throws IOException {
    InetAddress loopback = InetAddress.getByName(HOST);
    for (int attempt = 0; ; attempt++) {
      int candidate = ThreadLocalRandom.current().nextInt(12_000, 22_000);
      try (var own = new ServerSocket(candidate, 1, loopback);
          var bus = new ServerSocket(candidate + 10_000, 1, loopback)) {
        return candidate;
      } catch (IOException e) {
        if (attempt == 100) {
          throw e;
        }
      }
    }
  }

  private static synchronized Path binary() throws IOException {
    if (binary == null && !Boolean.getBoolean("redis.embedded")) {
      binary =
          Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
              .map(folder -> Path.of(folder, "redis-server").toAbsolutePath())
              .filter(Files::isExecutable)
              .findFirst()
              .orElse(null);
    }
    if (binary == null) {
      boolean arm = System.getProperty("os.arch").equals("aarch64");
      String name =
          System.getProperty("os.name").toLowerCase(Locale.ROOT).contains("mac")
              ? "/redis-server-6.2.6-v5-darwin-" + (arm ? "arm64" : "amd64")
              : arm ? "/redis-server-6.2.7-linux-arm64" : "/redis-server-6.2.6-v5-linux-amd64";
      Path copy = Files.createTempFile("redis-server", "");
      copy.toFile().deleteOnExit();
      try (InputStream in = RedisProcess.class.getResourceAsStream(name)) {
        if (in == null) {
          throw new IOException(
              "Put redis-server on the PATH, or embedded-redis on the class path");
        }
        Files.copy(in, copy, StandardCopyOption.REPLACE_EXISTING);
      }
      if (!copy.toFile().setExecutable(true)) {
        throw new IOException("Cannot make " + copy + " executable");
      }
      binary = copy;
    }
    return binary;
  }

  public int port() {
    return port;
  }

  public String uri() {
    return "redis://" + HOST + ':' + port;
  }

  public long pid() {
    return process.pid();
  }

  /** Runs a command. Strings in and out have a character for each byte; an error is thrown. */
  public Object call(Object... words) {
    try (var socket = new Socket(HOST, port)) {
      socket.setSoTimeout(60_000);
      var request = new StringBuilder("*" + words.length + "\r\n");
      for (Object word : words) {
        request
            .append('$')
            .append(word.toString().length())
            .append("\r\n")
            .append(word)
            .append("\r\n");
      }
      socket.getOutputStream().write(request.toString().getBytes(ISO_8859_1));
      return read(new BufferedInputStream(socket.getInputStream()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Object read(InputStream in) throws IOException {
    int type = in.read();
    var buffer = new ByteArrayOutputStream();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      }
      buffer.write(c);
    }
    String line = buffer.toString(ISO_8859_1).strip();
    if (type == '-') {
      throw new IllegalStateException(line);
    } else if (type == '+') {
      return line;
    } else if (type == ':') {
      return Long.parseLong(line);
    }
    int length = Integer.parseInt(line);
    if (length < 0) {
      return null;
    } else if (type == '$') {
      return new String(in.readNBytes(length + 2), 0, length, ISO_8859_1);
    }
    List<Object> items = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      items.add(read(in));
    }
    return items;
  }

  public List<String> keys(String pattern) {
    return ((List<?>) call("KEYS", pattern)).stream().map(String.class::cast).toList();
  }

  /** Returns a number from INFO, such as {@code keyspace_hits}. */
  public long statistic(String name) {
    return ((String) call("INFO"))
        .lines()
        .filter(line -> line.startsWith(name + ':'))
        .mapToLong(line -> Long.parseLong(line.substring(name.length() + 1)))
        .sum();
  }

  /** Ends the server at once, with nothing saved. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** Starts the server again on the same port, with what it saved last. It forgets that file. */
  public void restart() throws IOException {
    if (!launch()) {
      throw new IllegalStateException("Redis did not restart:\n" + log());
    }
    Files.deleteIfExists(directory.resolve("dump.rdb"));
  }

  @Override
  public void close() {
    kill();
    Runtime.getRuntime().removeShutdownHook(reaper);
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
