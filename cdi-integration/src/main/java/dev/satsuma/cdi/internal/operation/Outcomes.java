package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Failures;
import dev.satsuma.cdi.internal.run.Outcome;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Hands the outcome of a run to a caller. */
final class Outcomes {
  private Outcomes() {}

  /** Returns the value, or throws the failure. */
  static @Nullable Object report(Outcome outcome) {
    if (outcome instanceof Outcome.Returned returned) {
      return returned.value();
    }
    throw Failures.rethrow(failureOf(outcome));
  }

  static void complete(CompletableFuture<@Nullable Object> stage, Outcome outcome) {
    if (outcome instanceof Outcome.Returned returned) {
      stage.complete(returned.value());
    } else {
      stage.completeExceptionally(failureOf(outcome));
    }
  }

  private static Throwable failureOf(Outcome outcome) {
    return outcome instanceof Outcome.Threw threw
        ? threw.failure()
        : ((Outcome.Aborted) outcome).failure();
  }
}
