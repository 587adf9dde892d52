package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.await;
import static dev.satsuma.redis.Nodes.inBackground;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.arjuna.ats.jta.cdi.TransactionExtension;
import dev.satsuma.cdi.CachingExtension;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.inject.Singleton;
import jakarta.transaction.TransactionManager;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKey;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Annotated methods in two Weld containers whose cache is shared. */
class CacheResultTest extends OnOneServer {
  private static final Callable<String> UNREACHED =
      () -> {
        throw new AssertionError("the method ran");
      };

  static {
    // Narayana then opens no socket, and writes only to the build's folder.
    for (String store : List.of("", "communicationStore.", "stateStore.")) {
      System.setProperty("ObjectStoreEnvironmentBean." + store + "objectStoreDir", "target/jta");
    }
    System.setProperty("CoordinatorEnvironmentBean.transactionStatusManagerEnable", "false");
    System.setProperty(
        "CoreEnvironmentBean.processImplementationClassName",
        "com.arjuna.ats.internal.arjuna.utils.UuidProcessId");
  }

  @ApplicationScoped
  @CacheDefaults(cacheName = "c")
  public static class Names {
    @CacheResult
    public String find(@CacheKey int id, Callable<String> source) throws Exception {
      return source.call();
    }

    @CacheResult
    public CompletableFuture<String> findLater(@CacheKey int id, CompletableFuture<String> work) {
      return work;
    }

    @CacheRemove
    public void remove(int id) {}

    @CacheRemoveAll
    public void removeAll() {}
  }

  @Singleton
  public static class Node {
    CacheManager manager;

    @Produces
    CacheManager manager() {
      return manager;
    }
  }

  private final List<SeContainer> containers = new ArrayList<>();
  private final CountDownLatch running = new CountDownLatch(1);
  private final CountDownLatch proceed = new CountDownLatch(1);
  private Cache<Object, Object> cache;
  private Names one;
  private Names other;
  private TransactionManager jta;

  @BeforeEach
  void startTwoNodes() {
    cache = node();
    one = start(cache);
    other = start(node());
    jta = containers.get(0).select(TransactionManager.class).get();
  }

  private Names start(Cache<?, ?> shared) {
    SeContainer container =
        SeContainerInitializer.newInstance()
            .disableDiscovery()
            .addBeanClasses(Names.class, Node.class)
            .addExtensions(new CachingExtension(), new TransactionExtension())
            .initialize();
    containers.add(container);
    container.select(Node.class).get().manager = shared.getCacheManager();
    return container.select(Names.class).get();
  }

  @AfterEach
  void stopContainers() {
    containers.forEach(SeContainer::close);
  }

  /** Starts a run on the first node, which stays in the method until the test lets it go. */
  private Future<String> slowRun(Callable<String> source) {
    Future<String> run =
        inBackground(
            () ->
                one.find(
                    1,
                    () -> {
                      running.countDown();
                      await(proceed);
                      return source.call();
                    }));
    await(running);
    return run;
  }

  /** Starts a call on the other node, and returns once it waits for the first node's run. */
  private Future<String> waitingCall(Callable<String> source) {
    return Nodes.waitingIn("Lease", () -> other.find(1, source));
  }

  @Test
  void theMethodRunsOnceAcrossTheNodes() throws Exception {
    Future<String> first = slowRun(() -> "Ada");
    Future<String> second = waitingCall(UNREACHED);
    proceed.countDown();
    assertThat(List.of(first.get(), second.get())).containsOnly("Ada");
  }

  @Test
  void afterAFailureOnOneNodeTheOtherRunsTheMethodOnItsCallersThread() throws Exception {
    Future<String> first =
        slowRun(
            () -> {
              throw new IOException("down");
            });
    Future<String> second = waitingCall(() -> Thread.currentThread().getName());
    proceed.countDown();
    assertThatThrownBy(first::get).hasCauseInstanceOf(IOException.class);
    assertThat(second.get()).startsWith("Thread-");
    assertThat(one.find(1, UNREACHED)).isEqualTo(second.get());
  }

  @Test
  void aRemovalOnAnotherNodeKeepsTheResultOut() throws Exception {
    Future<String> run = slowRun(() -> "stale");
    other.remove(1);
    proceed.countDown();
    assertThat(run.get()).isEqualTo("stale");
    assertThat(cache).isEmpty();
  }

  @Test
  void removingAllOnAnotherNodeKeepsTheValueOfAStageOut() {
    var work = new CompletableFuture<String>();
    var stage = one.findLater(1, work);
    other.removeAll();
    work.complete("stale");
    assertThat(stage).isCompletedWithValue("stale");
    assertThat(cache).isEmpty();
    assertThat(one.findLater(1, CompletableFuture.completedFuture("Ada"))).isCompleted();
    assertThat(cache).hasSize(1);
  }

  @Test
  void aResultReachesOtherNodesAtTheCommitUnlessOneOfThemRemovedTheKey() throws Exception {
    jta.begin();
    one.find(1, () -> "Ada");
    one.find(2, () -> "stale");
    inBackground(
            () -> {
              other.remove(2);
              return null;
            })
        .get();
    assertThat(cache).isEmpty();
    jta.commit();
    assertThat(other.find(1, UNREACHED)).isEqualTo("Ada");
    assertThat(cache).hasSize(1);
  }

  @Test
  void anotherNodeDoesNotWaitLongForATransaction() throws Exception {
    jta.begin();
    one.find(1, () -> "uncommitted");
    assertThat(inBackground(() -> other.find(1, () -> "Ada")).get()).isEqualTo("Ada");
    jta.rollback();
    assertThat(one.find(1, UNREACHED)).isEqualTo("Ada");
  }
}
