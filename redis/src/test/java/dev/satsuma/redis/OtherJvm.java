package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.increment;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import javax.cache.Cache;

/** A node in a JVM of its own, which does what each line of its input says. */
final class OtherJvm implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;

  OtherJvm(String uri, String lease, String classPath) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classPath,
                OtherJvm.class.getName(),
                uri,
                lease)
            .redirectErrorStream(true)
            .start();
    answers = process.inputReader(UTF_8);
    assertThat(answer()).isEqualTo("ready");
  }

  void tell(String command) throws IOException {
    process.getOutputStream().write((command + '\n').getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  String answer() throws IOException {
    var noise = new StringBuilder();
    for (String line = answers.readLine(); line != null; line = answers.readLine()) {
      if (line.startsWith("> ")) {
        return line.substring(2);
      }
      noise.append(line).append('\n');
    }
    throw new AssertionError("The other JVM ended:\n" + noise);
  }

  String ask(String command) {
    try {
      tell(command);
      return answer();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  long pid() {
    return process.pid();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }

  static void incrementConcurrently(Cache<String, Long> cache) throws Exception {
    List<Future<Long>> threads = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      threads.add(
          inBackground(() -> IntStream.range(0, 1000).mapToLong(n -> increment(cache, "n")).sum()));
    }
    for (Future<Long> thread : threads) {
      thread.get();
    }
  }

  public static void main(String[] arguments) throws Exception {
    Cache<String, Long> cache =
        new Nodes().open(arguments[0], c -> c.setSharedOption("lease", arguments[1]));
    var commands = new java.util.Scanner(System.in, UTF_8);
    System.out.println("> ready");
    var listener = new RecordingListener();
    Workload workload = null;
    while (commands.hasNextLine()) {
      Object answer = "done";
      String[] words = commands.nextLine().split(" ", 0);
      switch (words[0]) {
        case "version" ->
            answer = SatsumaConfiguration.class.getProtectionDomain().getCodeSource().getLocation();
        case "store" -> StoredSamples.store(arguments[0]);
        case "check" -> StoredSamples.check(arguments[0]);
        case "get" -> answer = cache.get(words[1]);
        case "put" -> cache.put(words[1], Long.valueOf(words[2]));
        case "remove" -> cache.remove(words[1]);
        case "clear" -> cache.clear();
        case "listen" -> listener.listenTo(cache);
        case "events" -> answer = listener.events;
        case "increment" -> incrementConcurrently(cache);
        case "workload" -> workload = new Workload(List.of(cache));
        case "stop" -> {
          workload.awaitCalls(2000);
          workload.close();
          answer = workload.failures;
        }
        case "view" -> {
          Workload.truth(cache); // Its replies come after every invalidation so far.
          answer = Workload.view(cache);
        }
        default ->
            answer =
                catchThrowable(
                    () ->
                        cache.invoke(
                            "n",
                            (entry, unused) -> {
                              entry.setValue(-1L);
                              System.out.println("> holding");
                              return commands.nextLine();
                            }));
      }
      System.out.println("> " + answer);
    }
    System.exit(0);
  }
}
