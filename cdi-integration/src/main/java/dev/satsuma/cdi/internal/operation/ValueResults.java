package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Failures;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Sharing;
import jakarta.interceptor.InvocationContext;
import org.jspecify.annotations.Nullable;

/** The results of a method that returns its value directly. */
final class ValueResults implements ResultOperation.Results {
  @Override
  public Object hit(Object value) {
    return value;
  }

  @Override
  public Object cachedFailure(Throwable failure) {
    throw Failures.rethrow(failure);
  }

  @Override
  public @Nullable Object miss(InvocationContext context, Miss miss) {
    Outcome outcome = miss.awaitShared();
    if (outcome == null) {
      outcome = miss.begin(Sharing.ALL);
    }
    return Outcomes.report(outcome != null ? outcome : miss.finish(run(context, miss)));
  }

  private static Outcome run(InvocationContext context, Miss miss) {
    try {
      return new Outcome.Returned(miss.proceed(context), false);
    } catch (Throwable failure) {
      // An interruption says nothing about the key, so it is neither cached nor shared.
      return failure instanceof InterruptedException || Thread.currentThread().isInterrupted()
          ? new Outcome.Aborted(failure)
          : new Outcome.Threw(failure);
    }
  }
}
