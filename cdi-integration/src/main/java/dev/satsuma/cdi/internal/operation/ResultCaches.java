package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Failures;
import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.LeasePolicy;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Request;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import dev.satsuma.cdi.internal.transaction.Transaction;
import dev.satsuma.cdi.internal.transaction.Transaction.View;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** How a {@code @CacheResult} method reads its two caches, and which of them keeps an outcome. */
final class ResultCaches {
  private final Binding binding;
  private final RunCoordinator runs;
  private final LeasePolicy leases;
  private final TransactionPolicy transactions;
  private final boolean skipGet;
  private final Predicate<Throwable> cachesFailure;

  ResultCaches(
      Binding binding,
      CacheResult annotation,
      RunCoordinator runs,
      LeasePolicy leases,
      TransactionPolicy transactions) {
    this.binding = binding;
    this.runs = runs;
    this.leases = leases;
    this.transactions = transactions;
    this.skipGet = annotation.skipGet();
    this.cachesFailure =
        Failures.filter(annotation.cachedExceptions(), annotation.nonCachedExceptions(), true);
  }

  /** Returns a key's value as the caller's transaction sees it, or null. */
  @Nullable Object get(Cache<Object, Object> cache, Object key) {
    if (skipGet) {
      return null;
    }
    View own = transactions.view(cache, key);
    return own != null ? own.value() : runs.read(cache, key);
  }

  /** Like {@link #get}, for a call whose miss has been counted already. */
  private @Nullable Object getAgain(Cache<Object, Object> cache, Object key) {
    if (skipGet) {
      return null;
    }
    View own = transactions.view(cache, key);
    if (own != null) {
      return own.value();
    }
    return cache.containsKey(key) ? runs.read(cache, key) : null;
  }

  Miss miss(Object key, Cache<Object, Object> cache, @Nullable Cache<Object, Object> exceptions) {
    var results = new CacheRef(cache);
    CacheRef failures = exceptions == null ? null : new CacheRef(exceptions);
    Transaction transaction = transactions.join(transactions.covers(results) ? results : failures);
    Object runKey = transaction == null ? key : results.copyOfKey(key);
    var request = new Request(binding, runKey, results, failures, skipGet);
    return new Miss(request, transaction, this, runs, leases);
  }

  /**
   * Tells whether the caller's transaction has changed the key, so that others' results are old.
   */
  boolean isChangedByCaller(Request request) {
    CacheRef failures = request.exceptionCache();
    return transactions.view(request.cache().cache(), request.key()) != null
        || (failures != null && transactions.view(failures.cache(), request.key()) != null);
  }

  /** Finds what a run or a put stored between this call's miss and the start of its run. */
  @Nullable Outcome recheck(Request request) {
    Object value = getAgain(request.cache().cache(), request.key());
    if (value != null) {
      return new Outcome.Returned(value, true);
    }
    CacheRef failures = request.exceptionCache();
    return failures != null
            && getAgain(failures.cache(), request.key()) instanceof Throwable failure
        ? new Outcome.Threw(failure)
        : null;
  }

  /** Returns a shared run's outcome for one more caller, with a copy if the cache makes copies. */
  Outcome forJoiner(Request request, Outcome outcome) {
    if (!(outcome instanceof Outcome.Returned returned) || returned.value() == null) {
      return outcome;
    }
    try {
      // This may be the thread of another caller, so its transaction must not be asked.
      Object stored = returned.cached() ? runs.read(request.cache().cache(), request.key()) : null;
      Object copy = stored != null ? stored : request.cache().copyOfValue(returned.value());
      return new Outcome.Returned(copy, returned.cached());
    } catch (RuntimeException e) {
      Log.LOGGER.log(Level.WARNING, () -> binding + ": could not read back its result", e);
      return outcome;
    }
  }

  /** Returns the cache that should keep an outcome of the method, or null. */
  @Nullable CacheRef targetOf(Request request, Outcome outcome) {
    if (outcome instanceof Outcome.Threw threw) {
      return cachesFailure.test(threw.failure()) ? request.exceptionCache() : null;
    }
    Object value = outcome instanceof Outcome.Returned returned ? returned.value() : null;
    if (value instanceof CompletionStage) {
      Log.LOGGER.log(
          Level.WARNING,
          () ->
              binding
                  + ": its result is a stage, which is never cached; declare the method to return"
                  + " a CompletionStage of the value");
      return null;
    }
    return value == null ? null : request.cache();
  }

  boolean waitsForCommit(CacheRef cache) {
    return transactions.covers(cache);
  }
}
