package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.run.RunCoordinator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the transaction of the calling thread. */
public interface Transactions {
  /** For an application without JTA. */
  Transactions NONE =
      new Transactions() {
        @Override
        public @Nullable Transaction joined() {
          return null;
        }

        @Override
        public @Nullable Transaction join() {
          return null;
        }
      };

  /** Returns the thread's transaction if an earlier call has joined it. Every hit asks this. */
  @Nullable Transaction joined();

  /** Returns the thread's transaction, if there is one, and arranges to be told of its end. */
  @Nullable Transaction join();

  /**
   * Returns the application's transactions.
   *
   * @param beans gives the application's bean of a type, or null
   */
  static Transactions of(RunCoordinator runs, Function<Class<?>, @Nullable Object> beans) {
    try {
      Class<?> api =
          Class.forName(
              "jakarta.transaction.TransactionSynchronizationRegistry",
              false,
              Transactions.class.getClassLoader());
      Transactions.class.getModule().addReads(api.getModule());
    } catch (ClassNotFoundException absent) {
      return NONE;
    }
    return JtaTransactions.create(runs, beans);
  }
}
