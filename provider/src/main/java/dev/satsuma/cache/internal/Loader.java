package dev.satsuma.cache.internal;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * User code that fetches a key's value, or the values of a set of keys, and how it may be run. A
 * null result means that the source has no value.
 */
public final class Loader<I, O> {
  /** Where a loader may run. */
  public enum Kind {
    /** It blocks until it has the result. It moves to another thread if its caller must not. */
    BLOCKING,

    /** It blocks, and stays on a blocking caller's thread. Only its waiters can time out. */
    ON_CALLER_THREAD,

    /** It returns a stage, and holds no thread until that completes. */
    ASYNC
  }

  /** A function that may throw anything. */
  public interface Body<I, R> {
    @Nullable R apply(I input) throws Exception;
  }

  /** Hears once of the end of each call: its result, or its failure, which may be a timeout. */
  public interface Meter<O> {
    void record(long nanos, @Nullable O result, @Nullable Throwable failure);
  }

  private final Kind kind;

  /** Returns a stage of the result if the kind is {@link Kind#ASYNC}, and otherwise the result. */
  private final Body<I, ?> body;

  private final @Nullable Meter<O> meter;

  private Loader(Kind kind, Body<I, ?> body, @Nullable Meter<O> meter) {
    this.kind = kind;
    this.body = body;
    this.meter = meter;
  }

  public static <I, O> Loader<I, O> blocking(Body<I, ? extends O> body) {
    return new Loader<>(Kind.BLOCKING, body, null);
  }

  public static <I, O> Loader<I, O> onCallerThread(Body<I, ? extends O> body) {
    return new Loader<>(Kind.ON_CALLER_THREAD, body, null);
  }

  public static <I, O> Loader<I, O> async(
      Body<I, ? extends CompletionStage<? extends @Nullable O>> body) {
    return new Loader<>(Kind.ASYNC, body, null);
  }

  /** Returns this loader with a meter, which the engine calls. */
  public Loader<I, O> metered(Meter<O> newMeter) {
    return new Loader<>(kind, body, newMeter);
  }

  public Kind kind() {
    return kind;
  }

  public @Nullable Meter<O> meter() {
    return meter;
  }

  /** Calls the loader on this thread. It throws what the loader threw, even if that is checked. */
  @SuppressWarnings("unchecked") // The factory methods tie the body's type to the kind.
  public CompletionStage<? extends @Nullable O> start(I input) {
    if (kind != Kind.ASYNC) {
      return CompletableFuture.<@Nullable O>completedFuture((O) apply(input));
    }
    return (CompletionStage<? extends @Nullable O>)
        requireNonNull(apply(input), "The loader returned null instead of a future");
  }

  /** Like {@link #start}, but waits for the result, with no time limit. */
  @SuppressWarnings("unchecked") // As above.
  public @Nullable O call(I input) {
    if (kind != Kind.ASYNC) {
      return (O) apply(input);
    }
    CompletionStage<? extends @Nullable O> stage = start(input);
    try {
      return stage.toCompletableFuture().join();
    } catch (CompletionException e) {
      throw Failures.rethrow(Failures.unwrap(e));
    }
  }

  private @Nullable Object apply(I input) {
    try {
      return body.apply(input);
    } catch (Exception e) {
      throw Failures.rethrow(e);
    }
  }
}
