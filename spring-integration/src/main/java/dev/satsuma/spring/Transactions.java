package dev.satsuma.spring;

import static org.springframework.transaction.support.TransactionSynchronizationManager.bindResource;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getResource;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getSynchronizations;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;
import static org.springframework.transaction.support.TransactionSynchronizationManager.unbindResourceIfPossible;

import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.transaction.support.TransactionSynchronization;

/** Ties pending changes to Spring's transactions. No other class needs {@code spring-tx}. */
final class Transactions {
  private Transactions() {}

  /** Returns the current transaction's changes to a cache, or null outside a transaction. */
  static @Nullable PendingChanges changesTo(CommittedEntries cache) {
    if (!isActualTransactionActive() || !isSynchronizationActive()) {
      return null;
    }
    if (getResource(cache) instanceof Participant bound && bound.isInCurrentTransaction()) {
      return bound.changes;
    }
    Participant participant = new Participant(cache);
    participant.resume();
    registerSynchronization(participant);
    return participant.changes;
  }

  private static final class Participant implements TransactionSynchronization {
    private final CommittedEntries cache;
    private final PendingChanges changes;
    private volatile boolean completing;

    Participant(CommittedEntries cache) {
      this.cache = cache;
      this.changes = new PendingChanges(cache);
    }

    /** A JTA transaction that Spring only joined ends later, and perhaps on another thread. */
    boolean isInCurrentTransaction() {
      return !completing || getSynchronizations().contains(this);
    }

    /** The cache is up to date by the time that listeners hear of the commit. */
    @Override
    public int getOrder() {
      return Ordered.HIGHEST_PRECEDENCE;
    }

    @Override
    public void suspend() {
      unbindResourceIfPossible(cache);
      // The transaction cannot commit while this thread waits for one of its loads.
      changes.releaseClaims();
    }

    @Override
    public void resume() {
      unbindResourceIfPossible(cache);
      bindResource(cache, this);
    }

    @Override
    public void savepoint(Object savepoint) {
      changes.savepoint(savepoint);
    }

    @Override
    public void savepointRollback(Object savepoint) {
      changes.rollBackTo(savepoint);
    }

    @Override
    public void beforeCommit(boolean readOnly) {
      if (readOnly) {
        changes.markReadOnly();
      }
    }

    @Override
    public void beforeCompletion() {
      completing = true;
    }

    /**
     * Spring skips {@code afterCommit} if another callback throws, and calls it too early in a JTA
     * transaction that it did not begin. This callback has neither fault.
     */
    @Override
    public void afterCompletion(int status) {
      completing = true;
      if (equals(getResource(cache))) {
        unbindResourceIfPossible(cache);
      }
      switch (status) {
        case STATUS_COMMITTED -> changes.commit();
        case STATUS_ROLLED_BACK -> changes.rollBack();
        default -> changes.forget();
      }
    }
  }
}
