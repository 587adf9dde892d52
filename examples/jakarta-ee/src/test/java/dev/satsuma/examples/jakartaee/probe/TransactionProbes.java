package dev.satsuma.examples.jakartaee.probe;

import dev.satsuma.examples.jakartaee.Item;
import dev.satsuma.examples.jakartaee.Prices;
import dev.satsuma.examples.jakartaee.Reads;
import jakarta.annotation.Resource;
import jakarta.enterprise.concurrent.ManagedThreadFactory;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import javax.naming.InitialContext;

/** Each probe starts from a committed and cached price of 1, and says what its readers got. */
@Dependent
public class TransactionProbes {
  @Inject Prices prices;
  @Inject Clerk clerk;
  @Inject Reads reads;
  @PersistenceContext EntityManager database;
  @Resource UserTransaction transaction;
  @Resource TransactionSynchronizationRegistry registry;
  @Resource ManagedThreadFactory threads;

  public String commit() throws Exception {
    String item = begin();
    prices.set(item, 2);
    String before = "own " + prices.find(item) + ", other " + other(item);
    transaction.commit();
    return before + ", then " + other(item);
  }

  public String hits() throws Exception {
    String item = begin();
    int before = reads.count();
    prices.set(item + "-2", 2);
    prices.find(item);
    transaction.commit();
    other(item + "-2");
    return "database reads " + (reads.count() - before);
  }

  public String rollback() throws Exception {
    String item = begin();
    prices.set(item, 2);
    transaction.rollback();
    return "then " + other(item);
  }

  public String rollbackOnly() throws Exception {
    String item = begin();
    prices.set(item, 2);
    transaction.setRollbackOnly();
    return failingCommit(item);
  }

  public String failureAtCommit() throws Exception {
    String item = begin();
    prices.set(item, 2);
    registry.registerInterposedSynchronization(
        new Synchronization() {
          @Override
          public void beforeCompletion() {
            throw new IllegalStateException("A constraint is violated");
          }

          @Override
          public void afterCompletion(int status) {}
        });
    return failingCommit(item);
  }

  /** For WildFly, whose transaction manager calls this a commit. */
  @SuppressWarnings("BanJNDI")
  public String resourceLostInCommit() throws Exception {
    String item = begin();
    prices.set(item, 2);
    TransactionManager manager = InitialContext.doLookup("java:/TransactionManager");
    manager.getTransaction().enlistResource(new LostResource());
    transaction.commit();
    int before = reads.count();
    other(item);
    return "database reads " + (reads.count() - before);
  }

  public String timeout() throws Exception {
    String item = committedItem();
    // Long enough for the put to come first on a busy machine.
    transaction.setTransactionTimeout(3);
    try {
      transaction.begin();
    } finally {
      transaction.setTransactionTimeout(0);
    }
    prices.set(item, 2);
    Waiting.until(() -> transaction.getStatus() != Status.STATUS_ACTIVE);
    return failingCommit(item);
  }

  public String removal() throws Exception {
    String item = begin();
    prices.withdraw(item);
    return readAroundCommit(item);
  }

  public String removalOfAll() throws Exception {
    String item = begin();
    prices.withdrawAll();
    return readAroundCommit(item);
  }

  public String uncommittedRow() throws Exception {
    String item = UUID.randomUUID().toString();
    transaction.begin();
    database.persist(new Item(item, 2));
    database.flush();
    String before = "own " + prices.find(item) + ", other " + other(item);
    transaction.rollback();
    return before + ", then " + other(item);
  }

  public String requiresNew() throws Exception {
    String item = begin();
    prices.set(item, 2);
    clerk.setApart(item + "-2", 3);
    String before = "inner " + clerk.findApart(item) + ", outer " + prices.find(item);
    transaction.rollback();
    return before + ", then " + other(item) + " and " + other(item + "-2");
  }

  /** The first call's method returns only when the other calls are waiting. */
  public String concurrentMisses() throws Exception {
    var runs = new AtomicInteger();
    List<FutureTask<String>> followers = new ArrayList<>();
    Callable<String> body = () -> "run " + runs.incrementAndGet();
    Set<String> answers = new HashSet<>();
    List<Thread> started = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      followers.add(new FutureTask<>(() -> clerk.work("key", body)));
      started.add(threads.newThread(followers.get(i)));
    }
    Callable<String> first =
        () -> {
          for (Thread thread : started) {
            thread.start();
            Waiting.until(() -> !thread.isAlive() || waitsInInterceptor(thread));
          }
          return body.call();
        };
    answers.add(clerk.work("key", first));
    for (FutureTask<String> follower : followers) {
      answers.add(follower.get());
    }
    return answers + " of " + runs;
  }

  private static boolean waitsInInterceptor(Thread thread) {
    return thread.getState() == Thread.State.TIMED_WAITING
        && List.of(thread.getStackTrace()).toString().contains("dev.satsuma.cdi");
  }

  public String asynchronous() throws Exception {
    return clerk.later("key").get().equals(clerk.later("key").get()) ? "cached" : "ran twice";
  }

  private String committedItem() {
    String item = UUID.randomUUID().toString();
    prices.set(item, 1);
    return item;
  }

  private String begin() throws Exception {
    String item = committedItem();
    transaction.begin();
    return item;
  }

  private String readAroundCommit(String item) throws Exception {
    String before = "own " + prices.find(item) + ", other " + other(item);
    transaction.commit();
    return before + ", then " + other(item);
  }

  private String failingCommit(String item) throws Exception {
    try {
      transaction.commit();
      return "committed";
    } catch (RollbackException expected) {
      return "then " + other(item);
    }
  }

  private Integer other(String item) throws Exception {
    var read = new FutureTask<>(() -> prices.find(item));
    threads.newThread(read).start();
    return read.get();
  }
}
