package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.flight.Flights;
import dev.satsuma.cdi.internal.model.CachedMethod.Parameter;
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
  private final Binding binding;
  private final Flights flights;
  private final boolean afterInvocation;
  private final Predicate<Throwable> changesDespite;

  private ChangeOperation(
      Binding binding,
      Flights flights,
      boolean afterInvocation,
      Class<?>[] include,
      Class<?>[] exclude) {
    this.binding = binding;
    this.flights = flights;
    this.afterInvocation = afterInvocation;
    this.changesDespite = Failures.filter(include, exclude, false);
  }

  static ChangeOperation of(Binding binding, Flights flights) {
    Annotation annotation = binding.method.annotation();
    if (annotation instanceof CachePut a) {
      return new ChangeOperation(
          binding, flights, a.afterInvocation(), a.cacheFor(), a.noCacheFor());
    } else if (annotation instanceof CacheRemove a) {
      return new ChangeOperation(
          binding, flights, a.afterInvocation(), a.evictFor(), a.noEvictFor());
    }
    var a = (CacheRemoveAll) annotation;
    return new ChangeOperation(binding, flights, a.afterInvocation(), a.evictFor(), a.noEvictFor());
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
    Change change = plan(context, arguments);
    change.apply(flights);
    // A run that began while the method worked may have read what the method has since replaced.
    Consumer<@Nullable Throwable> finish = failure -> flights.spoil(change.cache(), change.key());
    return proceed(context, finish, () -> finish);
  }

  /** The key is made after the call, since a method that saves an entity often assigns its id. */
  private @Nullable Object changeAfter(InvocationContext context, @Nullable Object[] arguments)
      throws Exception {
    return proceed(
        context,
        failure -> applyUnlessExcused(failure, () -> plan(context, arguments)),
        () -> {
          // Generators and resolvers may need the caller's thread, which the stage will not have.
          Change change = plan(context, arguments);
          return failure -> applyUnlessExcused(failure, () -> change);
        });
  }

  private void applyUnlessExcused(@Nullable Throwable failure, Supplier<Change> change) {
    if (failure == null || changesDespite.test(failure)) {
      change.get().apply(flights);
    }
  }

  private Change plan(InvocationContext context, @Nullable Object[] arguments) {
    Parameter value = binding.method.valueParameter();
    return new Change(
        binding.cache(context, arguments),
        binding.method.annotation() instanceof CacheRemoveAll
            ? null
            : binding.key(context, arguments),
        value == null ? null : arguments[value.position()]);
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
    if (binding.method.returnsStage() && result instanceof CompletionStage<?> stage) {
      return after(stage, finishLater.get());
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
