package dev.satsuma.redis.internal.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class LoginFetcherTest {
  private static final Duration LONG = Duration.ofHours(1);

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final AtomicInteger calls = new AtomicInteger();

  private LoginFetcher fetcher(Login.Source supplier, Duration firstPause, Duration limit) {
    return new LoginFetcher(
        supplier,
        task -> {
          Thread thread = Connector.threads("test").newThread(task);
          threads.add(thread);
          return thread;
        },
        firstPause,
        limit);
  }

  private static Login hangUntilInterrupted() throws Failure {
    try {
      new Semaphore(0).acquire();
    } catch (InterruptedException expected) {
      // The fetcher has closed.
    }
    throw new Failure(Failure.Kind.BROKEN, "interrupted");
  }

  @Test
  void everyConnectionGetsALoginOfItsOwn() throws Failure {
    var logins = fetcher(() -> new Login("u" + calls.incrementAndGet(), Secret.NONE), LONG, LONG);
    assertThat(logins.get().user()).isEqualTo("u1");
    assertThat(logins.get().user()).isEqualTo("u2");
  }

  @Test
  void aSlowCallStillAnswersAfterAnotherHasBeenMade() throws Failure {
    var secondCall = new Semaphore(0);
    var logins =
        fetcher(
            () -> {
              if (calls.incrementAndGet() == 1) {
                secondCall.acquireUninterruptibly();
                return new Login("slow", Secret.NONE);
              }
              secondCall.release();
              return hangUntilInterrupted();
            },
            Duration.ofMillis(1),
            LONG);
    assertThat(logins.get().user()).isEqualTo("slow");
    logins.close();
  }

  @Test
  void aSupplierThatAlwaysHangsFailsEachAttemptOnFewThreadsWhichCloseInterrupts() throws Exception {
    var logins =
        fetcher(LoginFetcherTest::hangUntilInterrupted, Duration.ofMillis(1), Duration.ofMillis(2));
    for (int attempt = 0; attempt < 100; attempt++) {
      assertThatThrownBy(logins::get).hasMessage("shared.credentials gave no answer in time");
    }
    // A seventeenth call would be due only after this test's own time limit.
    assertThat(threads).hasSizeBetween(2, 16);

    logins.close();
    for (Thread thread : threads) {
      thread.join();
    }
    assertThatThrownBy(logins::get).hasMessage("the cache is closed");
  }
}
