package dev.satsuma.cdi.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cdi.internal.Lazy;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import dev.satsuma.cdi.internal.transaction.Transaction.State;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a {@link Transaction} as a resource of each JTA transaction that uses a cache. It therefore
 * follows the JTA transaction through suspension and from thread to thread.
 */
final class JtaTransactions implements Transactions {
  private final RunCoordinator runs;
  private final RegistryLookup lookup;
  private final Lazy<BooleanSupplier> resourceFailed;

  private JtaTransactions(RunCoordinator runs, RegistryLookup lookup) {
    this.runs = runs;
    this.lookup = lookup;
    this.resourceFailed =
        new Lazy<>(
            () ->
                NarayanaFailures.detector(
                    requireNonNull(lookup.known()).getClass().getClassLoader()));
  }

  /** Returns the interface, so that verifying a caller does not load this class without JTA. */
  static Transactions create(RunCoordinator runs, Function<Class<?>, @Nullable Object> beans) {
    return new JtaTransactions(runs, new RegistryLookup(beans));
  }

  @Override
  public @Nullable Transaction joined() {
    TransactionSynchronizationRegistry registry = lookup.known();
    return registry != null && isInTransaction(registry) ? resource(registry) : null;
  }

  @Override
  public @Nullable Transaction join() {
    TransactionSynchronizationRegistry registry = lookup.find();
    if (registry == null || !isInTransaction(registry)) {
      return null;
    }
    Transaction transaction = resource(registry);
    return transaction != null ? transaction : register(registry);
  }

  private Transaction register(TransactionSynchronizationRegistry registry) {
    var transaction = new Transaction(runs);
    try {
      registry.putResource(this, transaction);
      registry.registerInterposedSynchronization(new Completion(transaction));
    } catch (IllegalStateException tooLate) {
      // The transaction can only roll back, or has begun to commit and will not say how that ends.
      boolean rollsBack = rollsBack(registry.getTransactionStatus());
      transaction.end(rollsBack ? State.ROLLED_BACK : State.UNKNOWN);
    }
    return transaction;
  }

  private @Nullable Transaction resource(TransactionSynchronizationRegistry registry) {
    try {
      return (Transaction) registry.getResource(this);
    } catch (IllegalStateException ended) {
      return null;
    }
  }

  private static boolean isInTransaction(TransactionSynchronizationRegistry registry) {
    return switch (registry.getTransactionStatus()) {
      case Status.STATUS_NO_TRANSACTION, Status.STATUS_COMMITTED -> false;
      case Status.STATUS_ROLLEDBACK -> !isInCompletionCallback();
      default -> true;
    };
  }

  /**
   * JTA reports one status to two kinds of code: that which works on in a transaction that has
   * timed out, and that which reacts to the rollback, such as an {@code AFTER_FAILURE} observer.
   * Only the changes of the second are meant to last, and only the stack tells them apart.
   */
  private static boolean isInCompletionCallback() {
    return StackWalker.getInstance()
        .walk(frames -> frames.anyMatch(frame -> frame.getMethodName().equals("afterCompletion")));
  }

  private static boolean rollsBack(int status) {
    return status == Status.STATUS_MARKED_ROLLBACK
        || status == Status.STATUS_ROLLING_BACK
        || status == Status.STATUS_ROLLEDBACK;
  }

  /** Interposed, so that the caches have changed before the application's own callbacks run. */
  private final class Completion implements Synchronization {
    private final Transaction transaction;

    Completion(Transaction transaction) {
      this.transaction = transaction;
    }

    @Override
    public void beforeCompletion() {}

    @Override
    public void afterCompletion(int status) {
      if (status == Status.STATUS_COMMITTED) {
        transaction.end(resourceFailed.get().getAsBoolean() ? State.UNKNOWN : State.COMMITTED);
      } else {
        transaction.end(rollsBack(status) ? State.ROLLED_BACK : State.UNKNOWN);
      }
    }
  }
}
