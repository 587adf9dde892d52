package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.transaction.Transaction;
import dev.satsuma.cdi.internal.transaction.Transaction.View;
import dev.satsuma.cdi.internal.transaction.Transactions;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** Applies the caller's transaction to those caches that the settings do not exempt. */
final class TransactionPolicy {
  private final Settings settings;
  private final Transactions transactions;

  TransactionPolicy(Settings settings, Transactions transactions) {
    this.settings = settings;
    this.transactions = transactions;
  }

  boolean covers(@Nullable CacheRef cache) {
    return cache != null && settings.isTransactional(cache.name());
  }

  /** Returns the transaction that a cache's changes wait for, or null if they are immediate. */
  @Nullable Transaction join(@Nullable CacheRef cache) {
    return covers(cache) ? transactions.join() : null;
  }

  /** Returns the caller's own view of a key, or null if it sees what the cache holds. */
  @Nullable View view(Cache<Object, Object> cache, Object key) {
    Transaction transaction = transactions.joined();
    return transaction == null ? null : transaction.view(cache, key);
  }
}
