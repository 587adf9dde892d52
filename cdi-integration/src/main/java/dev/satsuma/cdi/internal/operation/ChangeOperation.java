package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Failures;
import dev.satsuma.cdi.internal.model.CachedMethod.Parameter;
import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import dev.satsuma.cdi.internal.transaction.StagedChange;
import dev.satsuma.cdi.internal.transaction.Transaction;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Annotation;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import org.jspecify.annotations.Nullable;

/** {@code @CachePut}, {@code @CacheRemove} and {@code @CacheRemoveAll}. */
final class ChangeOperation implements Operation {
  /**
   * A change, and the transaction that the call was made in.
   *
   * @param transaction null if the change is immediate
   */
  private record Plan(Change change, @Nullable Transaction transaction) {}

  private final Binding binding;
  private final RunCoordinator runs;
  private final TransactionPolicy transactions;
  private final Futures futures;
  private final boolean afterInvocation;
  private final Predicate<Throwable> changesDespite;

  ChangeOperation(
      Binding binding, RunCoordinator runs, TransactionPolicy transactions, Futures futures) {
    this.binding = binding;
    this.runs = runs;
    this.transactions = transactions;
    this.futures = futures;
    Annotation annotation = binding.method.annotation();
    if (annotation instanceof CachePut put) {
      afterInvocation = put.afterInvocation();
      changesDespite = Failures.filter(put.cacheFor(), put.noCacheFor(), false);
    } else if (annotation instanceof CacheRemove remove) {
      afterInvocation = remove.afterInvocation();
      changesDespite = Failures.filter(remove.evictFor(), remove.noEvictFor(), false);
    } else {
      var removeAll = (CacheRemoveAll) annotation;
      afterInvocation = removeAll.afterInvocation();
      changesDespite = Failures.filter(removeAll.evictFor(), removeAll.noEvictFor(), false);
    }
  }

  @Override
  public @Nullable Object invoke(InvocationContext context) throws Exception {
    // A copy, because inner interceptors may replace arguments before the key is made.
    @Nullable Object[] given = context.getParameters();
    @Nullable Object[] arguments = given == null ? new Object[0] : given.clone();
    return afterInvocation ? changeAfter(context, arguments) : changeBefore(context, arguments);
  }

  private @Nullable Object changeBefore(InvocationContext context, @Nullable Object[] arguments)
      throws Exception {
    Plan plan = plan(context, arguments);
    apply(plan);
    // A run that began while the method worked may have read what the method has since replaced.
    Consumer<@Nullable Throwable> finish = failure -> invalidateRuns(plan);
    return proceed(context, finish, () -> finish);
  }

  /** The key is made after the call, since a method that saves an entity often assigns its id. */
  private @Nullable Object changeAfter(InvocationContext context, @Nullable Object[] arguments)
      throws Exception {
    return proceed(
        context,
        failure -> applyUnlessExcused(failure, () -> plan(context, arguments)),
        () -> {
          // Generators, resolvers and JTA need the caller's thread, which the stage will not have.
          Plan plan = plan(context, arguments);
          if (plan.transaction == null) {
            return failure -> applyUnlessExcused(failure, () -> plan);
          }
          StagedChange staged = new StagedChange(plan.change, plan.transaction, runs);
          return failure -> {
            if (isDue(failure)) {
              staged.apply();
            } else {
              staged.drop();
            }
          };
        });
  }

  private boolean isDue(@Nullable Throwable failure) {
    return failure == null || changesDespite.test(failure);
  }

  private void applyUnlessExcused(@Nullable Throwable failure, Supplier<Plan> plan) {
    if (isDue(failure)) {
      apply(plan.get());
    }
  }

  private Plan plan(InvocationContext context, @Nullable Object[] arguments) {
    Parameter value = binding.method.valueParameter();
    var target = new CacheRef(binding.cache(context, arguments));
    var change =
        new Change(
            target,
            binding.method.annotation() instanceof CacheRemoveAll
                ? null
                : binding.key(context, arguments),
            value == null ? null : arguments[value.position()]);
    return new Plan(change, transactions.join(target));
  }

  private void apply(Plan plan) {
    if (plan.transaction == null) {
      plan.change.apply(runs);
    } else {
      plan.transaction.add(plan.change);
    }
  }

  private void invalidateRuns(Plan plan) {
    if (plan.transaction == null) {
      plan.change.invalidateRuns(runs);
    } else {
      plan.transaction.invalidateRuns(plan.change);
    }
  }

  /**
   * Calls the method, and then a finishing step that is told the method's failure, or null.
   *
   * @param finish the step for a method that is over when it returns
   * @param finishLater prepares the step for a method that returned a stage
   */
  private @Nullable Object proceed(
      InvocationContext context,
      Consumer<@Nullable Throwable> finish,
      Supplier<Consumer<@Nullable Throwable>> finishLater)
      throws Exception {
    Object result;
    try {
      result = context.proceed();
    } catch (Throwable failure) {
      finishFailed(finish, failure);
      throw failure;
    }
    if (binding.method.returnsFuture() && result != null) {
      return after(futures.toStage(result), finishLater.get());
    }
    finish.accept(null);
    return result;
  }

  /** Not a dependent of the source, since cancelling a dependent would skip its action. */
  private static CompletionStage<?> after(
      CompletionStage<?> source, Consumer<@Nullable Throwable> finish) {
    var stage = new CompletableFuture<@Nullable Object>();
    source.whenComplete(
        (value, wrapped) -> {
          try {
            if (wrapped == null) {
              finish.accept(null);
              stage.complete(value);
            } else {
              Throwable failure = Failures.unwrap(wrapped);
              finishFailed(finish, failure);
              stage.completeExceptionally(failure);
            }
          } catch (Throwable cacheFailure) {
            stage.completeExceptionally(cacheFailure);
          }
        });
    return stage;
  }

  private static void finishFailed(Consumer<@Nullable Throwable> finish, Throwable failure) {
    try {
      finish.accept(failure);
    } catch (RuntimeException cacheFailure) {
      Failures.suppress(failure, cacheFailure);
    }
  }
}
