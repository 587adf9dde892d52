package dev.satsuma.redis;

import java.util.concurrent.CountDownLatch;

/** A place where user code waits until the test lets it go on. */
final class Pause {
  private final CountDownLatch reached = new CountDownLatch(1);
  private final CountDownLatch resumed = new CountDownLatch(1);

  void block() {
    reached.countDown();
    Nodes.await(resumed);
  }

  void awaitArrival() {
    Nodes.await(reached);
  }

  void resume() {
    resumed.countDown();
  }
}
