package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.resolve.Components;
import dev.satsuma.cdi.internal.run.LeasePolicy;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import dev.satsuma.cdi.internal.run.Scheduler;
import dev.satsuma.cdi.internal.transaction.Transactions;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** Makes one application's operations, and owns what they share. */
public final class OperationFactory {
  private final Scheduler scheduler;
  private final Futures futures;
  private final int priority;
  private final RunCoordinator runs;
  private final TransactionPolicy transactions;
  private final LeasePolicy leases;

  /**
   * Creates the factory.
   *
   * @param beans gives the application's bean of a type, or null
   * @param managedExecutor gives the server's executor, once there is one
   */
  public OperationFactory(
      Settings settings,
      Function<Class<?>, @Nullable Object> beans,
      Supplier<Optional<Executor>> managedExecutor) {
    this.scheduler = new Scheduler(managedExecutor);
    this.futures = new Futures(scheduler);
    this.priority = settings.priority();
    this.runs = new RunCoordinator(settings, scheduler);
    this.leases = new LeasePolicy(settings, scheduler);
    this.transactions = new TransactionPolicy(settings, Transactions.of(runs, beans));
  }

  public Operation create(CachedMethod method, Components components) {
    var binding = new Binding(method, components);
    boolean late = method.needsLateInterceptor(priority);
    Operation operation;
    if (method.annotation() instanceof CacheResult annotation) {
      var result =
          new ResultOperation(
              binding,
              new ResultCaches(binding, annotation, runs, leases, transactions),
              method.returnsFuture() ? new StageResults(method, futures) : new ValueResults());
      // The late interceptor stores a result before it is validated, so hits must be validated too.
      if (late && !method.hasValidatedResult()) {
        return result.splitAfterHits();
      }
      operation = result;
    } else {
      operation = new ChangeOperation(binding, runs, transactions, futures);
    }
    return late ? Operation.split(Operation.NONE, operation) : operation;
  }

  public void close() {
    scheduler.close();
  }
}
