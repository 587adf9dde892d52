package dev.satsuma.tiers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;

/**
 * Kills a process that keeps opening, changing and closing a persistent cache, and checks what is
 * left against its log. The kills fall under load, and during and after closes and opens.
 */
class KillTest extends TieredFixture {
  private static final int KILLS = Integer.getInteger("tiers.kills", 4);
  private static final int KEYS = 400;
  private static final int OPERATIONS = 600;
  private static final long ABSENT = 0;

  private final SplittableRandom random = new SplittableRandom(1);

  /** The version that the log last shows as written, and the one that was under way. */
  private final long[] written = new long[KEYS];

  private final long[] writing = new long[KEYS];

  /** Logs each change before and after it is made, and each read. Each thread has its own keys. */
  static final class Child {
    private static final OutputStream LOG = new FileOutputStream(FileDescriptor.out);

    public static void main(String[] args) throws InterruptedException {
      SplittableRandom seeds = new SplittableRandom(Long.getLong("seed"));
      for (int closes = Integer.getInteger("closes"); closes > 0; closes--) {
        log("opening");
        try (Cache<Integer, String> cache = ChildJvm.openCache()) {
          List<Thread> threads = new ArrayList<>();
          for (int id = 0; id < 2; id++) {
            int first = id;
            SplittableRandom random = seeds.split();
            threads.add(new Thread(() -> work(cache, first, random)));
          }
          threads.forEach(Thread::start);
          for (Thread thread : threads) {
            thread.join();
          }
          log("closing");
        }
      }
      log("idle");
      Thread.sleep(60_000);
    }

    private static void work(Cache<Integer, String> cache, int first, SplittableRandom random) {
      for (int i = 0; i < OPERATIONS; i++) {
        int key = first + 2 * random.nextInt(KEYS / 2);
        if (random.nextInt(3) == 0) {
          log("read " + key + " " + version(cache.get(key)));
          continue;
        }
        long version = random.nextInt(4) == 0 ? ABSENT : random.nextLong(1, Long.MAX_VALUE);
        log("writing " + key + " " + version);
        if (version == ABSENT) {
          cache.remove(key);
        } else {
          cache.put(key, value(version));
        }
        log("written " + key + " " + version);
      }
    }

    private static void log(String line) {
      try {
        LOG.write((line + "\n").getBytes(UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static String value(long version) {
    return (version + " ").repeat(25);
  }

  private static long version(String value) {
    long version = value == null ? ABSENT : Long.parseLong(value.substring(0, value.indexOf(' ')));
    return value == null || value.equals(value(version)) ? version : -1;
  }

  @Test
  void afterAKillTheCacheOpensAndHasNoWrongOrOutdatedValue() throws Exception {
    for (int kill = 0; kill < KILLS; kill++) {
      String moment = List.of("idle", "written", "closing", "opening").get(kill % 4);
      killChild(kill, moment);

      int found = 0;
      try (Cache<Integer, String> cache =
          open(this.<Integer, String>persistent().setDisk("512kB"))) {
        for (int key = 0; key < KEYS; key++) {
          long version = version(cache.get(key));
          assertThat(version)
              .as("key %d, kill %d", key, kill)
              .isIn(ABSENT, written[key], writing[key]);
          if (moment.equals("idle")) {
            assertThat(version).as("key %d after a close", key).isEqualTo(written[key]);
          }
          written[key] = version;
          writing[key] = version;
          found += version == ABSENT ? 0 : 1;
        }
      }
      System.out.printf("Kill %d, after \"%s\": %d entries%n", kill, moment, found);
    }
  }

  /** Kills at a random distance after a random line of this kind, and replays the whole log. */
  private void killChild(int seed, String moment) throws IOException, InterruptedException {
    String spec =
        "maximumSize=20, offHeap=64kB, disk=512kB, disk.persistent, disk.directory=\"%s\""
            .formatted(directory);
    boolean idle = moment.equals("idle");
    int lines = idle ? 1 : moment.equals("written") ? random.nextInt(1, 3 * OPERATIONS) : 2;
    var command =
        ChildJvm.command(Child.class, spec, "-Dseed=" + seed, "-Dcloses=" + (idle ? 2 : 999));
    Process child =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    try (BufferedReader log = child.inputReader()) {
      for (String line; (line = log.readLine()) != null; ) {
        replay(line.split(" ", -1));
        if (line.startsWith(moment) && --lines == 0) {
          LockSupport.parkNanos(random.nextLong(1L << random.nextInt(16, 25)));
          // The handle leaves the pipe open, so that the rest of the log can be read.
          child.toHandle().destroyForcibly();
        }
      }
      child.waitFor();
      assertThat(lines).as("lines still to come when the child ended").isNotPositive();
    } finally {
      child.destroyForcibly();
    }
  }

  private void replay(String[] words) {
    assertThat(words[0])
        .as("%s", Arrays.asList(words))
        .isIn("opening", "closing", "idle", "read", "writing", "written");
    if (words.length == 3) {
      int key = Integer.parseInt(words[1]);
      long version = Long.parseLong(words[2]);
      switch (words[0]) {
        case "writing" -> writing[key] = version;
        case "written" -> written[key] = version;
        default -> assertThat(version).as("a read of %d", key).isEqualTo(written[key]);
      }
    }
  }
}
