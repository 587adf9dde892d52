package dev.satsuma.redis;

import java.util.concurrent.CountDownLatch;

/** A place where user code waits until the test lets it go on. */
final class Gate {
  private final CountDownLatch reached = new CountDownLatch(1);
  private final CountDownLatch opened = new CountDownLatch(1);

  void pass() {
    reached.countDown();
    Nodes.await(opened);
  }

  void awaitArrival() {
    Nodes.await(reached);
  }

  void open() {
    opened.countDown();
  }
}
