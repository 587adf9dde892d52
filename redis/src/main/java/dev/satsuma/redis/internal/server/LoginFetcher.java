package dev.satsuma.redis.internal.server;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.satsuma.cache.internal.Failures;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;

/**
 * Asks a user's supplier for logins, on threads of its own, so that a call that hangs does not stop
 * reconnection. While no answer comes it asks again, and takes the first answer from any of those
 * calls. The pause doubles with each call that is still running, so their threads stay few.
 */
final class LoginFetcher implements Login.Source {
  private final Login.Source supplier;
  private final ThreadFactory threads;
  private final Duration firstPause;
  private final Duration limit;

  // This object's monitor guards these.
  private final Set<Thread> running = new HashSet<>();
  private CompletableFuture<Login> answer = new CompletableFuture<>();
  private long nextCall = System.nanoTime();
  private boolean closed;

  /**
   * Takes the supplier and two times.
   *
   * @param firstPause how long one call may take before a second is made
   * @param limit how long {@link #get} waits before the connection counts as failed
   */
  LoginFetcher(Login.Source supplier, ThreadFactory threads, Duration firstPause, Duration limit) {
    this.supplier = supplier;
    this.threads = threads;
    this.firstPause = firstPause;
    this.limit = limit;
  }

  @Override
  public Login get() throws Failure {
    long deadline = System.nanoTime() + limit.toNanos();
    CompletableFuture<Login> awaited = pendingAnswer();
    while (true) {
      long wait = Math.min(callIfDue(awaited), deadline - System.nanoTime());
      try {
        return awaited.get(wait, NANOSECONDS);
      } catch (TimeoutException e) {
        if (System.nanoTime() - deadline >= 0) {
          throw new Failure(Failure.Kind.BROKEN, "shared.credentials gave no answer in time");
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new Failure(Failure.Kind.BROKEN, "the wait for shared.credentials was interrupted");
      } catch (ExecutionException e) {
        throw Failures.rethrow(requireNonNull(e.getCause()));
      }
    }
  }

  /** An answer serves only those who were waiting for it, as the next may be another password. */
  private synchronized CompletableFuture<Login> pendingAnswer() throws Failure {
    if (closed) {
      throw closedFailure();
    } else if (answer.isDone()) {
      answer = new CompletableFuture<>();
      nextCall = System.nanoTime();
    }
    return answer;
  }

  /** Returns the nanoseconds until the next call is due. */
  private synchronized long callIfDue(CompletableFuture<Login> awaited) {
    long now = System.nanoTime();
    if (!awaited.isDone() && now - nextCall >= 0) {
      nextCall = now + (long) Math.scalb((double) firstPause.toNanos(), running.size());
      Thread thread = threads.newThread(() -> call(awaited));
      thread.start();
      running.add(thread);
    }
    return nextCall - now;
  }

  private void call(CompletableFuture<Login> awaited) {
    try {
      awaited.complete(supplier.get());
    } catch (Throwable e) {
      awaited.completeExceptionally(e);
    }
    synchronized (this) {
      running.remove(Thread.currentThread());
    }
  }

  /** Ends the waits, and interrupts the calls that are still running. */
  synchronized void close() {
    closed = true;
    answer.completeExceptionally(closedFailure());
    running.forEach(Thread::interrupt);
  }

  private static Failure closedFailure() {
    return new Failure(Failure.Kind.BROKEN, "the cache is closed");
  }
}
