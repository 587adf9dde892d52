package dev.satsuma.examples.jakartaee.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A server in a process of its own. It listens on loopback only, and calls nowhere. */
public abstract class Server {
  static final Path DISTRIBUTIONS = Path.of("target/servers").toAbsolutePath();
  static final String LOOPBACK = "127.0.0.1";
  static final List<String> JVM_OPTIONS =
      List.of("-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private static final Duration PATIENCE = Duration.ofMinutes(3);

  final Path folder;
  final int port;
  Process process;

  private final Path log;
  private final HttpClient client =
      HttpClient.newBuilder()
          .proxy(HttpClient.Builder.NO_PROXY)
          .version(HttpClient.Version.HTTP_1_1)
          .build();
  private int logMark;

  Server(String name) {
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
      folder = Files.createTempDirectory(Path.of("target"), name + "-").toAbsolutePath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    log = folder.resolveSibling(name + ".log");
  }

  public abstract void start() throws Exception;

  /** Deploys a WAR or EAR, and tells whether the server took it. */
  public abstract boolean deploy(Path archive) throws Exception;

  public abstract void undeploy(Path archive) throws Exception;

  final void launch(ProcessBuilder command, String readyMessage) throws Exception {
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    process =
        command
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
    awaitLog(readyMessage);
  }

  public final void stop() {
    if (process != null) {
      List<ProcessHandle> all =
          Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
      all.forEach(ProcessHandle::destroyForcibly);
      process.onExit().join();
    }
  }

  public final HttpResponse<String> send(String method, String path) throws Exception {
    var request =
        HttpRequest.newBuilder(URI.create("http://" + LOOPBACK + ":" + port + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .timeout(PATIENCE);
    return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  /** Returns what the server has logged since the last deployment or undeployment began. */
  public final String recentLog() throws IOException {
    return Files.readString(log, ISO_8859_1).substring(logMark);
  }

  final void markLog() throws IOException {
    logMark = (int) Files.size(log);
  }

  /** Returns the first match of a pattern in the recent log, once there is one. */
  public final String awaitLog(String pattern) throws Exception {
    await(() -> Pattern.compile(pattern).matcher(recentLog()).find());
    Matcher found = Pattern.compile(pattern).matcher(recentLog());
    return found.results().findFirst().orElseThrow().group();
  }

  final void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.call()) {
      if (!process.isAlive() || System.nanoTime() - deadline > 0) {
        throw new IllegalStateException("The server has stopped or does not answer; see " + log);
      }
      Thread.sleep(50);
    }
  }

  static String applicationName(Path archive) {
    return archive.getFileName().toString().replaceFirst("\\..ar$", "");
  }
}
