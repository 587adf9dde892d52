package dev.satsuma.examples.quarkus;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.TransactionManager;
import java.util.concurrent.CompletableFuture;

/** Ends transactions in each way, and prints what readers get. A miss reads 0. */
@Dependent
public class Bank {
  @Inject Balances balances;
  @Inject Desk desk;
  @Inject TransactionManager transactions;

  void tour() throws Exception {
    transactions.begin();
    balances.set("ann", 1);
    String before = balances.find("ann", () -> 0) + " " + elsewhere("ann");
    transactions.commit();
    System.out.println("commit " + before + " " + elsewhere("ann"));

    transactions.begin();
    balances.set("ann", 2);
    balances.find("bob", () -> 2);
    desk.assign("cy", 2);
    QuarkusTransaction.requiringNew().run(() -> balances.set("cy", 3));
    transactions.rollback();
    System.out.println("rollback " + elsewhere("ann") + " " + elsewhere("bob"));
    System.out.println("requires new " + elsewhere("cy"));
    System.out.println("immediate " + desk.ticket("cy"));

    transactions.begin();
    balances.set("ann", 4);
    transactions.setRollbackOnly();
    failToCommit("rollback only");

    transactions.begin();
    balances.set("ann", 5);
    transactions.getTransaction().registerSynchronization(new Veto());
    failToCommit("failure at commit");

    transactions.setTransactionTimeout(2);
    transactions.begin();
    transactions.setTransactionTimeout(0);
    balances.set("ann", 6);
    while (transactions.getStatus() == Status.STATUS_ACTIVE) {
      Thread.sleep(50);
    }
    failToCommit("timeout");

    transactions.begin();
    balances.close("ann");
    int old = elsewhere("ann");
    transactions.commit();
    System.out.println("removal " + old + " " + elsewhere("ann"));

    int guessed = balances.estimate("ann", () -> Integer.parseInt("unavailable"));
    System.out.println(
        "fallback "
            + guessed
            + " "
            + balances.estimate("ann", () -> 7)
            + " "
            + balances.estimate("ann", () -> 8));
  }

  private void failToCommit(String title) throws Exception {
    try {
      transactions.commit();
    } catch (RollbackException expected) {
      System.out.println(title + " " + elsewhere("ann"));
    }
  }

  private int elsewhere(String account) {
    return CompletableFuture.supplyAsync(
            () -> balances.find(account, () -> 0), task -> new Thread(task).start())
        .join();
  }

  private static final class Veto implements Synchronization {
    @Override
    public void beforeCompletion() {
      throw new IllegalStateException("A constraint is violated");
    }

    @Override
    public void afterCompletion(int status) {}
  }
}
